import { createCipheriv } from 'node:crypto'
import { p256 } from '@noble/curves/nist.js'
import { expect, test } from 'vitest'
import { memoryChannels, playAll } from '../../memory.ts'
import { Duplex } from '../duplex.ts'
import { seeded } from '../testing/backends.ts'
import { backEndMutant, QUICK } from '../testing/mutants.ts'
import { bitAt, bytesOf, range, wordsFor, wordsOf } from '../words.ts'
import { receiveBaseOts, sendBaseOts } from './masny-rindal.ts'
import { Ots } from './ots.ts'
import { addAll, hashToCurve, isPoint } from './p256.ts'
import { Tccr } from './tccr.ts'
import { Vole } from './vole.ts'

const hex = (bytes) => Buffer.from(bytes).toString('hex')
const xor = (a, b) => a.map((each, i) => each ^ b[i])
const aes = (key, block) => createCipheriv('aes-128-ecb', key, null).update(block)
const both = (role) =>
  playAll(memoryChannels(2), (channel) => role(new Duplex(channel, 1 - channel.self), channel.self))

test('points add, subtract and are refused as in @noble/curves', () => {
  const [lefts, rights] = ['left', 'right'].map((side) => Array.from(range(20), (i) => hashToCurve(side + i)))
  for (const [sign, method] of [
    [1n, 'add'],
    [-1n, 'subtract'],
  ] as const)
    expect(addAll(lefts, rights, sign)!.map(hex)).toEqual(
      lefts.map((left, i) =>
        p256.Point.fromBytes(left)[method](p256.Point.fromBytes(rights[i])).toHex(false),
      ),
    )
  expect(addAll(lefts, rights.with(7, lefts[7]), 1n)).toBeUndefined()

  const { x, y } = p256.Point.fromHex(`02${'0'.repeat(63)}5`)
  const written = (...xy) =>
    Buffer.from(`04${xy.map((each) => each.toString(16).padStart(64, '0')).join('')}`, 'hex')
  const candidates = [written(x, y), written(x, y + 1n), written(x + p256.Point.Fp.ORDER, y), written(0n, 0n)]
  candidates.push(written(x, y).fill(6, 0, 1))
  expect(candidates.map(isPoint)).toEqual([true, false, false, false, false])
  expect(candidates.map(isPoint)).toEqual(candidates.map((point) => p256.utils.isValidPublicKey(point)))
})

test('a base OT gives the chosen seed, and no two seeds are alike', async () => {
  const choices = seeded(1).words(1)
  const [pairs, chosen] = await both((duplex, self) =>
    self ? receiveBaseOts(duplex, choices) : sendBaseOts(duplex, 32),
  )
  expect(chosen.map(hex)).toEqual(pairs.map((pair, ot) => hex(pair[bitAt(choices, ot)])))
  expect(new Set(pairs.flat().map(hex)).size).toBe(64)
})

test.each([0, 1])('a point off the curve from party %i names it', async (party) => {
  const run = both((duplex, self) => {
    const send = duplex.sendBytes.bind(duplex)
    if (self === party) duplex.sendBytes = (message) => ((message[64] ^= 1), send(message))
    return self ? receiveBaseOts(duplex, new Int32Array(1)) : sendBaseOts(duplex, 32)
  })
  await expect(run).rejects.toMatchObject({ name: 'PeerFault', party })
})

test.each([2, 4, 8, 'ideal'] as const)(
  'with k = %s an OT gives the chosen pad and never the other, across restocks',
  async (k) => {
    const code = k === 'ideal' ? await backEndMutant(...QUICK) : () => ({ Ots })
    const counts = [1, 33, 9000, 5]
    const choices = [1, 2].map((seed) => counts.map((count) => seeded(seed).words(wordsFor(count))))
    const ends = await both(async (duplex, self) => {
      const [ots, pads] = [await code(self).Ots.start(duplex, self === 0, k), []]
      for (const [call, count] of counts.entries()) pads.push(await ots.choose(choices[self][call], count, 5))
      return pads
    })
    for (const self of [0, 1])
      ends[self].forEach(({ chosen }, call) => {
        const { zero, one } = ends[1 - self][call]
        const matches = (ot) =>
          [zero, one].map((pads) => pads.filter((words, i) => words[ot] === chosen[i][ot]).length)
        const isRight = (ot) => matches(ot).join() === (bitAt(choices[self][call], ot) ? '0,5' : '5,0')
        expect(range(counts[call]).every(isRight)).toBe(true)
      })
  },
)

test("the VOLE sums each leaf's E(y) xor y, under a key that never comes back", () => {
  const random = seeded(2)
  const seeds = [...range(64)].map(() => [...range(4)].map(() => bytesOf(random.words(4))))
  const vole = new Vole(seeds, new Uint8Array(16))
  const prg = (seed, firstKey) =>
    [...range(9)].flatMap((block) => {
      const y = xor(wordsOf(seed), [block % 8, 0, 0, 0])
      return [...xor(wordsOf(aes(bytesOf(Int32Array.of(firstKey + (block >> 3), 0, 0, 0)), bytesOf(y))), y)]
    })
  for (const firstKey of [1, 3]) {
    const leaves = seeds.map((tree) => tree.map((seed) => prg(seed, firstKey)))
    const { plain, weighted } = vole.next(36)
    expect([...plain]).toEqual(leaves.flatMap((tree) => tree.reduce(xor)))
    expect([...weighted]).toEqual(
      leaves.flatMap(([, one, two, three]) => [...xor(one, three), ...xor(two, three)]),
    )
  }
})

test('the hash is P(P(x) xor t) xor P(x)', () => {
  const key = new Uint8Array(16).fill(7)
  const P = (block) => wordsOf(aes(key, bytesOf(block)))
  const count = 4100
  const keys = seeded(3).words(4 * count)
  const pads = new Tccr(key).pads(keys, 9, 10)
  for (const position of [0, 1, 4095, 4096, 4099]) {
    const inner = P(keys.subarray(4 * position, 4 * position + 4))
    const expected = [0, 1, 2].flatMap((block) => [...xor(P(xor(inner, [9, position, block, 0])), inner)])
    expect([...range(10)].map((word) => pads[word * count + position])).toEqual(expected.slice(0, 10))
  }
})
