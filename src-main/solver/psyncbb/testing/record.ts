import { Mailbox } from '../../mailbox.ts'
import { HEADER_BYTES, MSG } from '../wire.ts'

/** Agents are numbered from 1. */
export interface Recorded {
  from: number
  to: number
  kind: keyof typeof MSG
  k: number
  body: Buffer
}

export const integerOf = ({ body }: Recorded) => BigInt(`0x0${body.toString('hex')}`)

/** Channels that log every message, after `alter` has had the chance to change it. */
export function recordingChannels(parties: number, alter = (_: Recorded, message: Uint8Array) => message) {
  const log: Recorded[] = []
  const channels: Mailbox[] = Array.from(
    { length: parties },
    (_, from) =>
      new Mailbox(from, parties, (to, message, round) => {
        const kind = Object.keys(MSG).find((name) => MSG[name].id === message[0]) as keyof typeof MSG
        const entry = {
          from: from + 1,
          to: to + 1,
          kind,
          k: message[1],
          body: Buffer.from(message).subarray(HEADER_BYTES),
        }
        log.push(entry)
        channels[to].deliver(from, alter(entry, new Uint8Array(message)), round)
      }),
  )
  return { channels, log }
}
