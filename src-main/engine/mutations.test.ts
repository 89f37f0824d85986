/** Mutated messages and stored files: no crash, no hang, no silent misread, and bounded memory. */
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { afterEach, beforeEach, expect, test } from 'vitest'
import { FUZZ, mutation } from '../network/testing/mutations.ts'
import { decode, encode } from '../session/messages.ts'
import { recordSchema } from '../session/record.ts'
import { unpack } from '../store/envelope.ts'
import { acceptAll, finished, gathered, kindOf, planOf, World } from './testing/world.ts'

const IDS = ['a', 'b', 'c']
const LONG = { timeout: 1_800_000 }

let residentBefore
beforeEach(() => void (residentBefore = process.memoryUsage.rss()))
afterEach(() => expect(process.memoryUsage.rss() - residentBefore).toBeLessThan(300 * 2 ** 20))

test('a mutated message is refused, or is a sound message', LONG, async () => {
  const world = new World()
  const frames = new Map()
  world.wires.onSend = (_, frame) => {
    frames.set(kindOf(frame), frame)
    return [frame]
  }
  await finished(world, await gathered(world, planOf(IDS)))
  await world.end()
  expect(frames.size).toBeGreaterThan(10)
  const verdicts = new Set()
  fc.assert(
    fc.property(fc.constantFrom(...frames.values()), mutation, (frame, mutate) => {
      const message = decode(mutate(frame))
      verdicts.add(message === undefined)
      if (message) expect(decode(encode(message))).toEqual(message)
    }),
    FUZZ,
  )
  expect(verdicts.size).toBe(2)
})

test(
  'a run with one mutated message ends, or waits for a user, and never in two different times',
  LONG,
  async () => {
    let faults = 0
    await fc.assert(
      fc.asyncProperty(fc.nat(), fc.nat(24), mutation, async (seed, nth, mutate) => {
        const world = new World(seed)
        const people = await gathered(world, planOf(IDS))
        let count = 0
        // A share that is changed in place is another share, and no check could tell.
        world.wires.onSend = (_, frame) => [
          kindOf(frame) !== 'data' && count++ === nth ? mutate(frame) : frame,
        ]
        await acceptAll(people)
        const rested = Date.now() + 140_000
        await world.until(
          () =>
            people.every(({ view }) => view.result) ||
            people.some(({ view }) => view.problem) ||
            Date.now() > rested,
        )
        await world.pass(500)
        const problems = people.flatMap(({ view }) => view.problem?.kind ?? [])
        expect(problems).not.toContain('failed')
        expect(people.map(({ view }) => view.phase)).not.toContain('solving')
        expect(new Set(people.flatMap(({ view }) => view.result?.meetings[0].start ?? [])).size).toBeLessThan(
          2,
        )
        if (problems.length > 0) faults++
        await world.end()
      }),
      { numRuns: FUZZ.numRuns / 100 + 10 },
    )
    expect(faults).toBeGreaterThan(0)
  },
)

const KEY = Buffer.alloc(32, 7)
const stored = ['a', 'b', 'c'].flatMap((home) => {
  const folder = join('test/fixtures/format-1', home)
  return readdirSync(folder).map((file) => ({
    name: file.replace('.json', ''),
    bytes: readFileSync(join(folder, file)),
  }))
})

test('a mutated stored file is never read as anything but what was stored', LONG, () => {
  const originals = stored.map((file) => ({
    ...file,
    data: JSON.stringify(unpack(file.name, file.bytes.toString(), KEY).data),
  }))
  const states = new Set()
  fc.assert(
    fc.property(fc.nat(stored.length - 1), mutation, (k, mutate) => {
      const { name, bytes, data } = originals[k]
      const file = unpack(name, mutate(bytes).toString(), KEY)
      states.add(file.state)
      if (file.state === 'whole') expect(JSON.stringify(file.data)).toBe(data)
    }),
    FUZZ,
  )
  expect([...states]).toEqual(expect.arrayContaining(['whole', 'damaged']))
})

test('a mutated record under a good checksum is refused, or is a sound record', LONG, () => {
  const records = stored
    .filter(({ name }) => name.startsWith('plan'))
    .map(({ name, bytes }) => Buffer.from(JSON.stringify(unpack(name, bytes.toString(), KEY).data)))
  fc.assert(
    fc.property(fc.nat(records.length - 1), mutation, (k, mutate) => {
      let json
      try {
        json = JSON.parse(mutate(records[k]).toString())
      } catch {
        return
      }
      const { data } = recordSchema.safeParse(json)
      if (data) expect(recordSchema.parse(data)).toEqual(data)
    }),
    FUZZ,
  )
})
