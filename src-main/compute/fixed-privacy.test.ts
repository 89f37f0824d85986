/** A fixed search opens nothing, whatever the answers and whatever one holder does. Each test has a build that fails it. */
import { describe, expect, test } from 'vitest'
import { bitsOfResult, openingsOf } from '../../shared/privacy/openings.ts'
import { memoryChannels } from '../solver/memory.ts'
import { mutant, QUICK, type Edit } from '../solver/mpc/testing/mutants.ts'
import { TAP_MPC } from '../solver/sealed/testing/run.ts'
import { answersOf, planOf, slotEach } from './testing/plans.ts'
import { COMPUTE, jobOf, runJob } from './testing/run.ts'
import { shownIn } from './testing/shown.ts'

const fixed = (plan, more = {}) => ({ ...plan, search: 'fixed', ...more })
const OVERLAPPING = planOf({ a: ['host', 'g0'], b: ['g0', 'g1'], c: ['g1', 'g2'], d: ['g2', 'host'] }, 20)
const BEFORE = { rules: [{ kind: 'before', meetings: ['a', 'c'], gap: 0 }] }
const NEAREST = { ifNone: 'nearest' }
const PRICES = [() => 0, () => 'never' as const, (_id, _meeting, start) => Math.min(10, start)]

/** The search as it would be if it took the exact search's method. */
const EXACT: Edit = ['sealed/optimize.ts', "search === 'fixed'", 'false']
/** It would be quicker to leave the beam out once the matching has settled the plan. */
const EARLY_END: Edit = [
  'sealed/fixed/index.ts',
  '    onProgress?.(0.25)',
  'if ((await mpc.open(matched.bound))[0] === 0) return { best: candidates[0], bound: matched.bound }',
]

async function runsOf(plan, ...edits: Edit[]) {
  const runs = []
  for (const price of PRICES) runs.push(await shownIn(jobOf(plan, 2), answersOf(plan, price), {}, ...edits))
  return runs
}

test.each([
  ['one meeting', fixed(slotEach(1, 20))],
  ['few schedules, or the nearest', fixed(slotEach(3, 5), NEAREST)],
  ['a slot each', fixed(slotEach(4, 20))],
  ['a slot each, or the nearest', fixed(slotEach(4, 20), NEAREST)],
  ['overlapping meetings', fixed(OVERLAPPING)],
  ['meetings in sequence, or the nearest', fixed(OVERLAPPING, { ...BEFORE, ...NEAREST })],
])('%s: no call of open, and the same traffic for any answers', async (_, plan) => {
  const runs = await runsOf(plan)
  expect(runs).toEqual(runs.map(() => runs[0]))
  const { opened, sent, outputs, bits } = runs[0]
  expect([opened, outputs.at(-1), bits]).toEqual([[], 'proven: 1', bitsOfResult(openingsOf(plan))])
  expect(sent.filter((message) => message !== 'stop flag')).toEqual([`${32 * outputs.length} bytes`])
})

test.each([
  ['takes the exact method', EXACT],
  ['ends early', EARLY_END],
])('both show in a build that %s', async (_, edit) => {
  const runs = await runsOf(fixed(slotEach(5, 10)), edit)
  expect(runs[0].opened).not.toEqual([])
  expect(new Set(runs.map(({ traffic }) => traffic)).size).toBeGreaterThan(1)
})

describe('a changed holder', () => {
  const plan = fixed(slotEach(4, 20))
  const BUSY_STARTS = [0, 3, 4, 11, 19]
  const calendars = (busy: number[]) =>
    answersOf(plan, (id, _, start) => (id === 'g2' && busy.includes(start) ? 'never' : 0))

  /**
   * The cheat asks whether G2 is busy at one start. It adds to its own shares of the costs, which
   * nobody can check. Returns all that it sees in the clear: what is opened, and the length of every message.
   */
  async function viewOfCheat(answers, start: number, ...edits: Edit[]) {
    const aim: Edit = [
      'sealed/tables.ts',
      'joinWords(tables.map(({ entries }) => entries))',
      'joinWords(tap(tables).map(({ entries }) => entries))',
    ]
    const build = await mutant(...QUICK, COMPUTE, TAP_MPC, aim, ...edits)
    const opened = []
    const lengths = []
    function tap(tapped) {
      if (Array.isArray(tapped)) return ruleOutAllBut(tapped, start)
      const open = tapped.open.bind(tapped)
      tapped.open = async (secret) => {
        const words = await open(secret)
        opened.push([...words])
        return words
      }
    }
    const channels = memoryChannels(2)
    const send = channels[1].send.bind(channels[1])
    channels[1].send = (to, message) => (lengths.push(message.length), send(to, message))
    const code = (party) => build(party, party === 0 ? { tap } : {})
    await runJob(jobOf(plan, 2), answers, { channels, code })
    return JSON.stringify({ opened, lengths })
  }

  /** Makes every other start of G2's meeting dear, and the start in question dear for the other meetings. */
  function ruleOutAllBut(tables, start: number) {
    return tables.map((table) => {
      if (table.scope.length > 1) return table
      const isDear = (at: number) => (at === start) !== (table.scope[0] === 2)
      return { ...table, entries: table.entries.map((word, at) => word + (isDear(at) ? 5 : 0)) }
    })
  }

  /** The cheat knows what it would see of a free start, and takes any other view for a busy one. */
  async function startsReadAsBusy(...edits: Edit[]) {
    const read = []
    for (const start of [0, 1, 4]) {
      const ifFree = await viewOfCheat(
        calendars(BUSY_STARTS.filter((each) => each !== start)),
        start,
        ...edits,
      )
      if ((await viewOfCheat(calendars(BUSY_STARTS), start, ...edits)) !== ifFree) read.push(start)
    }
    return read
  }

  test('reads nothing from the search by bending its own shares', async () => {
    expect(await startsReadAsBusy()).toEqual([])
  })

  test('reads a guest’s busy starts that way from a build that ends early', async () => {
    expect(await startsReadAsBusy(EARLY_END)).toEqual([0, 4])
  })
})
