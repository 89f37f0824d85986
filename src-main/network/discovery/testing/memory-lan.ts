/** One network in memory, on which every app has the same address. test/namespaces-network.test.ts holds it to a real one. */
import { decode, encode, type Packet } from 'dns-packet'
import type { Lan, LanListener } from '../lan.ts'

export function memoryLan(ip: string) {
  const listeners = new Set<LanListener>()
  /** The second at which each packet was sent. */
  const sent = { query: [] as number[], response: [] as number[] }

  function multicast(packet: Packet) {
    const { type, questions, answers } = decode(encode(packet))
    sent[type].push(Math.round(performance.now() / 1000))
    if (network.losing) return
    queueMicrotask(() => {
      for (const listener of listeners)
        if (type === 'query') listener.asked(questions.map(({ name }) => name))
        else listener.heard(answers, ip)
    })
  }

  function open(listener: LanListener): Lan {
    let joined = false
    queueMicrotask(() => {
      joined = true
      listeners.add(listener)
      listener.joined()
    })
    return {
      ask(name) {
        if (joined) multicast({ type: 'query', questions: [{ name, type: 'PTR' }] })
      },
      async send(recordsFor) {
        const answers = joined ? recordsFor(ip) : []
        if (answers.length > 0) multicast({ type: 'response', answers })
      },
      async close() {
        joined = false
        listeners.delete(listener)
      },
    }
  }

  const network = { open, sent, losing: false }
  return network
}
