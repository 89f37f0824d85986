/** What every Channel promises, run against each. */
import { randomBytes } from 'node:crypto'
import { describe, expect, onTestFinished, test } from 'vitest'
import { MAX_MESSAGE_BYTES, MAX_UNREAD_BYTES, PeerFault } from '../solver/channel.ts'
import type { Mailbox } from '../solver/mailbox.ts'
import { memoryChannels } from '../solver/memory.ts'
import { reorderingChannels } from '../solver/testing/channels.ts'
import { StreamChannel, PIECE_BYTES } from '../network/stream-channel.ts'
import { startMeshNode } from './mesh.ts'
import { same } from '../network/testing/mutations.ts'

async function mesh(parties: number, oneWayMs = 0) {
  const nodes = await Promise.all(Array.from({ length: parties }, () => startMeshNode({ oneWayMs })))
  onTestFinished(async () => void (await Promise.all(nodes.map((node) => node.close()))))
  const contacts = nodes.map(({ contact }) => contact)
  return { nodes, channels: await Promise.all(nodes.map((node) => node.connect(contacts))) }
}

function framed(parties: number) {
  const run = randomBytes(16)
  const channels: StreamChannel[] = Array.from(
    { length: parties },
    (_, self) =>
      new StreamChannel(self, parties, run, (to, frame) => {
        channels[to].accept(self, Buffer.from(frame))
        return new Promise(setImmediate)
      }),
  )
  return channels
}

const CHANNELS: Record<string, (parties: number) => Mailbox[] | Promise<Mailbox[]>> = {
  memory: memoryChannels,
  'memory that reorders senders': (parties) => reorderingChannels(parties, (below) => below - 1),
  frames: framed,
  libp2p: async (parties) => (await mesh(parties)).channels,
}

describe.each(Object.entries(CHANNELS))('a channel over %s', (_, open) => {
  test('keeps messages whole and in order, even when no send is awaited', async () => {
    const [a, b] = await open(2)
    const sizes = [
      0,
      1,
      5 * PIECE_BYTES + 1,
      2,
      PIECE_BYTES,
      0,
      PIECE_BYTES + 1,
      2 * PIECE_BYTES,
      PIECE_BYTES - 1,
    ]
    const messages = sizes.map((size) => randomBytes(size))
    for (const message of messages) void a.send(1, message)
    for (const message of messages) {
      const received = await b.receive(0)
      expect(same(received, message)).toBe(true)
      expect(Buffer.isBuffer(received)).toBe(false)
    }
  })

  test('lets both sides send the largest message before either reads, and refuses a larger', async () => {
    const [a, b] = await open(2)
    const message = randomBytes(MAX_MESSAGE_BYTES)
    await Promise.all([a.send(1, message), b.send(0, message)])
    expect(same(await a.receive(1), message) && same(await b.receive(0), message)).toBe(true)
    await expect(a.send(1, new Uint8Array(MAX_MESSAGE_BYTES + 1))).rejects.toThrow(RangeError)
  })

  test('keeps senders apart, and counts rounds, messages and payload', async () => {
    const [a, b, c] = await open(3)
    await a.send(2, Uint8Array.of(1))
    await a.send(1, Uint8Array.of(2, 2))
    await b.send(2, await b.receive(0))
    expect(await c.receive(1)).toEqual(Uint8Array.of(2, 2))
    expect(await c.receiveAny()).toEqual({ from: 0, message: Uint8Array.of(1) })
    expect([a.self, b.self, c.self, c.parties]).toEqual([0, 1, 2, 3])
    expect(a.traffic).toMatchObject({ rounds: 1, messages: 2, bytes: 3 })
    expect(c.traffic).toMatchObject({ rounds: 2, messages: 0, bytes: 0 })
    await expect(a.send(0, Uint8Array.of())).rejects.toThrow(RangeError)
  })

  test('carries many times a window of small messages', async () => {
    const [a, b] = await open(2)
    for (let i = 0; i < 3_000; i++) await a.send(1, new Uint8Array(300).fill(i))
    const received = []
    for (let i = 0; i < 3_000; i++) received.push((await b.receive(0))[299])
    expect(received).toEqual(received.map((_, i) => i % 256))
  })

  test('ends in the name of a party that floods it', async () => {
    const [a, b] = await open(3)
    const waiting = b.receive(2).catch((error) => error)
    const message = new Uint8Array(MAX_UNREAD_BYTES / 8 + 1)
    for (let i = 0; i < 8; i++) await a.send(1, message)
    expect(await waiting).toEqual(new PeerFault(0, 'sent more than the protocol allows'))
    await expect(b.send(2, message)).rejects.toThrow(PeerFault)
  })
})

describe('a mesh', () => {
  test('lets the others read what a party sent before it left', async () => {
    const { nodes, channels } = await mesh(3)
    const message = randomBytes(1_000_000)
    await channels[0].send(1, message)
    await nodes[0].close()
    await channels[2].send(1, Uint8Array.of(7))
    expect(await channels[1].receive(2)).toEqual(Uint8Array.of(7))
    expect(same(await channels[1].receive(0), message)).toBe(true)
  })

  test('holds every frame for the delay, in order', async () => {
    const [a, b] = (await mesh(2, 100)).channels
    const start = performance.now()
    for (const byte of [1, 2]) await a.send(1, Uint8Array.of(byte))
    await b.send(0, Buffer.concat([await b.receive(0), await b.receive(0)]))
    expect(await a.receive(1)).toEqual(Uint8Array.of(1, 2))
    expect(performance.now() - start).toBeGreaterThanOrEqual(200)
  })
})
