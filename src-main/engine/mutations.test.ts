/** Mutated messages and stored files: no crash, no hang, no silent misread, and bounded memory. */
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterEach, beforeEach, expect, test } from 'vitest'
import { decodeFrame, encodeFrame } from '../board/messages.ts'
import { format1Schema } from '../migrations/format-1/format.ts'
import { migrated } from '../migrations/format-1/migration.ts'
import { FUZZ, mutation } from '../network/testing/mutations.ts'
import { decode, encode } from '../session/model/messages.ts'
import { stateSchema } from '../session/model/state.ts'
import { decodeFile } from '../store/file-format.ts'
import { post, written } from './testing/cheats.ts'
import { planOf } from './testing/plans.ts'
import { finished, gathered, sendAll } from './testing/stories.ts'
import { kindOf, World } from './testing/world.ts'
import fc from 'fast-check'

const IDS = ['a', 'b', 'c']
const PLAN = planOf(IDS, [
  ['a', 'b'],
  ['b', 'c'],
])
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
  await finished(world, (await gathered(PLAN, { world })).people)
  await world.end()
  expect(frames.size).toBeGreaterThan(10)
  const verdicts = new Set()
  fc.assert(
    fc.property(fc.constantFrom(...frames.values()), mutation, (frame, mutate) => {
      const [message, boards] = [decode(mutate(frame)), decodeFrame(mutate(frame))]
      verdicts.add((message ?? boards) === undefined)
      if (message) expect(decode(encode(message))).toEqual(message)
      if (boards && boards.type !== 'record') expect(decodeFrame(encodeFrame(boards))).toEqual(boards)
    }),
    FUZZ,
  )
  expect(verdicts.size).toBe(2)
})

/** Lets the plan go as far as it can. No app may fail, hang in a run, or differ from another. */
async function expectSound(world, people) {
  await world.pass(140_000)
  expect(people.map(({ session }) => session.failure)).toEqual(people.map(() => undefined))
  expect(people.map(({ session }) => session.runs.handshake.run)).toEqual(people.map(() => undefined))
  const told = people.flatMap(({ view }) => view.result?.meetings ?? [])
  expect(new Set(told.map(({ id, start }) => `${id} ${start}`)).size).toBe(
    new Set(told.map(({ id }) => id)).size,
  )
  await world.end()
}

test(
  'a plan with one mutated frame ends, or waits for a user, and never in two different times',
  LONG,
  async () => {
    await fc.assert(
      fc.asyncProperty(fc.nat(), fc.nat(90), mutation, async (seed, nth, mutate) => {
        const { world, people } = await gathered(PLAN, { world: new World(seed) })
        let count = 0
        // A share that is changed in place is another share, and no check could tell.
        world.wires.onSend = (_, frame) => [
          kindOf(frame) !== 'data' && count++ === nth ? mutate(frame) : frame,
        ]
        await sendAll(people)
        await expectSound(world, people)
      }),
      { numRuns: Math.ceil(FUZZ.numRuns / 400) + 4, endOnFailure: true },
    )
  },
)

test('a well-signed entry with one field changed harms nobody’s app', LONG, async () => {
  const changed = (value, path: number[], to) => {
    if (typeof value !== 'object' || !value || path.length === 0) return to
    const keys = Object.keys(value)
    const key = keys[path[0] % keys.length]
    return Object.assign(structuredClone(value), key && { [key]: changed(value[key], path.slice(1), to) })
  }
  const values = fc.constantFrom(0, 2 ** 48, '', 'a', '__proto__', '0'.repeat(32), [], true, null, undefined)
  await fc.assert(
    fc.asyncProperty(
      fc.nat(),
      fc.nat(),
      fc.array(fc.nat(), { minLength: 1, maxLength: 5 }),
      values,
      async (seed, which, path, to) => {
        const { world, people } = await gathered(PLAN, { world: new World(seed), relay: true })
        const cheat = people[2 * (seed % 2)]
        await cheat.send()
        const { contents } = cheat.session.look().situation
        const own = ['terms', 'claim', 'answer', 'status'].flatMap(
          (kind) => contents.of(cheat.peer, kind)?.entry ?? [],
        )
        await post(world, cheat, written(cheat, changed(own[which % own.length], path, to)))
        cheat.kill()
        const honest = people.filter((person) => person !== cheat)
        for (const person of honest)
          await person.send().catch((error) => expect(error.name).toBe('InputError'))
        await expectSound(world, honest)
      },
    ),
    { numRuns: FUZZ.numRuns / 200 + 10, endOnFailure: true },
  )
})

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
    data: JSON.stringify(decodeFile(file.name, file.bytes.toString(), KEY).data),
  }))
  const states = new Set()
  fc.assert(
    fc.property(fc.nat(stored.length - 1), mutation, (k, mutate) => {
      const { name, bytes, data } = originals[k]
      const file = decodeFile(name, mutate(bytes).toString(), KEY)
      states.add(file.state)
      if (file.state === 'whole') expect(JSON.stringify(file.data)).toBe(data)
    }),
    FUZZ,
  )
  expect([...states]).toEqual(expect.arrayContaining(['whole', 'damaged']))
})

test('a mutated record of format 1 under a good checksum is refused, or becomes a sound record', LONG, () => {
  const records = stored
    .filter(({ name }) => name.startsWith('plan'))
    .map(({ name, bytes }) => Buffer.from(JSON.stringify(decodeFile(name, bytes.toString(), KEY).data)))
  fc.assert(
    fc.property(fc.nat(records.length - 1), mutation, (k, mutate) => {
      let json
      try {
        json = JSON.parse(mutate(records[k]).toString())
      } catch {
        return
      }
      const { data } = format1Schema.safeParse(json)
      if (data) expect(stateSchema.safeParse(migrated(data)).error).toBeUndefined()
    }),
    FUZZ,
  )
})
