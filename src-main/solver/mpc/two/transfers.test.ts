import { createCipheriv } from 'node:crypto'
import { p256 } from '@noble/curves/nist.js'
import { expect, test } from 'vitest'
import { memoryChannels, playAll } from '../../memory.ts'
import { Link } from '../link.ts'
import { seeded } from '../testing/backends.ts'
import { bitAt, bytesOf, range } from '../words.ts'
import { baseTransfers } from './base-transfers.ts'
import { Hash } from './hash.ts'
import { route } from './switches.ts'
import { Transfers } from './transfers.ts'

const hex = (bytes) => Buffer.from(bytes).toString('hex')
const both = (role, channels = memoryChannels(2)) =>
  playAll(channels, (channel) => role(new Link(channel, 1 - channel.self), channel.self))

test('a base transfer gives the chosen seed, and sends only distinct points of the curve', async () => {
  const choices = [1, 2].map((seed) => seeded(seed).words(1))
  const sent = []
  const ends = await both((link, self) => {
    const send = link.sendBytes.bind(link)
    link.sendBytes = (message) => (sent.push(message), send(message))
    return baseTransfers(link, choices[self])
  })
  for (const self of [0, 1])
    expect(ends[self].chosen.map(hex)).toEqual(
      ends[1 - self].offered.map((pair, i) => hex(pair[bitAt(choices[self], i)])),
    )
  expect(new Set(ends.flatMap(({ offered }) => offered.flat().map(hex))).size).toBe(128)
  const points = hex(Buffer.concat(sent))
    .match(/.{130}/g)!
    .map((point) => p256.Point.fromHex(point))
  expect(new Set(points.map(({ x }) => x)).size).toBe(130)
})

test.each([
  ['off the curve', (point) => (point[64] ^= 1)],
  ['at infinity', (point) => point.fill(0)],
])('a point %s names its sender', async (_, spoil) => {
  const run = both((link, self) => {
    const send = link.sendBytes.bind(link)
    if (self === 1) link.sendBytes = (message) => (spoil(message.subarray(65, 130)), send(message))
    return baseTransfers(link, new Int32Array(1))
  })
  await expect(run).rejects.toMatchObject({ name: 'PeerFault', party: 1 })
})

test('an extended transfer gives the chosen pad and never the other, also across a restock', async () => {
  const counts = [1, 33, 17_000, 5]
  const flags = [1, 2].map((seed) =>
    counts.map((count) =>
      seeded(seed)
        .words(count)
        .map((word) => word & 1),
    ),
  )
  const ends = await both(async (link, self) => {
    const [transfers, pads] = [await Transfers.start(link), []]
    for (const own of flags[self]) pads.push(await transfers.choose(own, 5))
    return pads
  })
  for (const self of [0, 1])
    ends[self].forEach(({ chosen, stride }, call) => {
      const { zero, one } = ends[1 - self][call]
      const matches = (pads, i) =>
        range(stride).every((word) => pads[i * stride + word] === chosen[i * stride + word])
      expect(
        flags[self][call].every(
          (flag, i) => matches(one, i) === (flag === 1) && matches(zero, i) === (flag === 0),
        ),
      ).toBe(true)
    })
})

test('the hash is P(P(x) xor t) xor P(x)', () => {
  const key = new Uint8Array(16).fill(7)
  const P = (block) => createCipheriv('aes-128-ecb', key, null).update(block)
  const xor = (a, b) => a.map((byte, i) => byte ^ b[i])
  const keys = seeded(3).words(8)
  const expected = [0, 1].flatMap((position) => {
    const inner = P(bytesOf(keys.subarray(4 * position, 4 * position + 4)))
    return [0, 1, 2].map((block) => xor(P(xor(inner, bytesOf(Int32Array.of(9, position, block, 0)))), inner))
  })
  expect(hex(bytesOf(new Hash(key).pads(keys, 9, 3)))).toBe(expected.map(hex).join(''))
})

test('switches stand in the same places for every order, and bring each about', () => {
  const random = seeded(4)
  for (const length of [...range(70), 127, 128, 129, 1000]) {
    const plain = route(range(length))
    for (let trial = 0; trial < 20; trial++) {
      const order = random.permutation(length)
      const { lefts, rights, crossed } = route(order)
      const rows = range(length)
      crossed.forEach(
        (cross, i) => cross && ([rows[lefts[i]], rows[rights[i]]] = [rows[rights[i]], rows[lefts[i]]]),
      )
      expect([rows, lefts, rights].join()).toBe([order, plain.lefts, plain.rights].join())
    }
  }
})
