import { Mailbox } from './mailbox.ts'

/** Channels for parties in one process. Messages are copied, so that no two parties share memory. */
export function memoryChannels(parties: number): Mailbox[] {
  const channels: Mailbox[] = Array.from(
    { length: parties },
    (_, self) =>
      new Mailbox(self, parties, (to, message, round) =>
        channels[to].deliver(self, new Uint8Array(message), round),
      ),
  )
  return channels
}

/** Plays one role on each channel. The first to fail ends the others' waits. */
export async function playAll<T>(channels: Mailbox[], role: (channel: Mailbox) => Promise<T>): Promise<T[]> {
  try {
    return await Promise.all(channels.map(role))
  } catch (error) {
    for (const channel of channels) channel.fail(error as Error)
    throw error
  }
}
