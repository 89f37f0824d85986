import { Mailbox } from '../mailbox.ts'

/**
 * Channels that keep order between each two parties and in no other way. `choose(n)` picks, below n,
 * the link that delivers next; that happens only once every party is waiting.
 */
export function reorderingChannels(parties: number, choose: (below: number) => number): Mailbox[] {
  const links = new Map<number, (() => void)[]>()
  let scheduled = false
  const schedule = () => {
    if (!scheduled && links.size > 0) setImmediate(deliverSome)
    scheduled = links.size > 0
  }
  const deliverSome = () => {
    for (let count = 1 + choose(links.size); count > 0; count--) {
      const [link, queue] = [...links][choose(links.size)]
      queue.shift()!()
      if (queue.length === 0) links.delete(link)
    }
    scheduled = false
    schedule()
  }
  const channels: Mailbox[] = Array.from(
    { length: parties },
    (_, from) =>
      new Mailbox(from, parties, (to, message, round) => {
        const link = from * parties + to
        const copy = new Uint8Array(message)
        links.set(link, [...(links.get(link) ?? []), () => channels[to].deliver(from, copy, round)])
        schedule()
      }),
  )
  return channels
}
