/** Runs with repeatable randomness, and all that each party sees in them. */
import { createHash } from 'node:crypto'
import type { Mailbox } from '../../mailbox.ts'
import { memoryChannels, playAll } from '../../memory.ts'
import type { Hooks, Mutant } from './mutants.ts'

export interface View {
  /** In the order read. */
  received: { from: number; message: Buffer }[]
  /** Its sends and reads, in order, with their sizes. */
  traffic: string[]
  draws: Buffer[]
  tapped: unknown[]
  result?: unknown
}

export interface Setup {
  code: Mutant
  parties: number
  role: (solver, channel: Mailbox, view: View) => Promise<unknown>
  hooks?: (party: number) => Hooks
}

/** By party and draw: the bytes that it must draw, where they are fixed. */
type Known = (Buffer | undefined)[][]

export async function record({ code, parties, role, hooks }: Setup, seed: unknown, known: Known = []) {
  const views: View[] = Array.from({ length: parties }, () => ({
    received: [],
    traffic: [],
    draws: [],
    tapped: [],
  }))
  const channels = memoryChannels(parties).map((channel) => {
    const { received, traffic } = views[channel.self]
    const [send, receive] = [channel.send.bind(channel), channel.receive.bind(channel)]
    channel.send = (to, message) => {
      traffic.push(`${message.length} to ${to}`)
      return send(to, message)
    }
    channel.receive = async (from) => {
      const message = await receive(from)
      received.push({ from, message: Buffer.from(message) })
      traffic.push(`${message.length} from ${from}`)
      return message
    }
    return channel
  })
  await playAll(channels, async (channel) => {
    const { self } = channel
    const view = views[self]
    const randomBytes = (outputLength) => {
      const label = [seed, self, view.draws.length].join()
      view.draws.push(
        known[self]?.[view.draws.length] ?? createHash('shake128', { outputLength }).update(label).digest(),
      )
      return Buffer.from(view.draws.at(-1)!)
    }
    const tap = (value) => void view.tapped.push(value)
    view.result = await role(code(self, { randomBytes, tap, ...hooks?.(self) }), channel, view)
  })
  return views
}

/**
 * The randomness that these parties know: what they drew, and what others drew and sent them. With it held
 * fixed, a mask that they could take off no longer varies from run to run, and so hides nothing from a test.
 */
export function knownTo(observers: number[], views: View[]): Known {
  const seen = Buffer.concat(
    observers.flatMap((party) => views[party].received.map(({ message }) => message)),
  )
  return views.map(({ draws }, party) =>
    draws.map((draw) => (observers.includes(party) || seen.includes(draw) ? draw : undefined)),
  )
}

/** Pearson's statistic against equal counts. */
export function chiSquare(counts: number[]) {
  const expected = counts.reduce((a, b) => a + b) / counts.length
  return counts.reduce((sum, count) => sum + (count - expected) ** 2 / expected, 0)
}
