/** All that a run shows outside the back end's masked messages, for each kind of plan and each path. */
import { build } from 'esbuild'
import { expect, test } from 'vitest'
import { bitsOfResult, openingsOf } from '../../shared/privacy/openings.ts'
import { answersOf, drawn, planOf, slotEach } from './testing/plans.ts'
import { jobOf } from './testing/run.ts'
import { shownIn } from './testing/shown.ts'

const PEOPLE = ['host', 'ann', 'bob', 'cy']
const meetings = (count, starts, more = {}) => ({
  ...planOf(Object.fromEntries([...'abcdefgh'].slice(0, count).map((id) => [id, PEOPLE])), starts),
  ...more,
})
/** Two meetings share nobody, so they do not compete for slots. */
const mixed = (count, starts, more = {}) => {
  const plan = meetings(count, starts, more)
  plan.meetings[0].required = ['host', 'ann']
  plan.meetings[1].required = ['bob', 'cy']
  return plan
}
const NEAREST = { ifNone: 'nearest' }
const [FREE, BUSY] = [() => 0, () => 'never' as const]
/** Everyone wants the first start for every meeting. */
const CONTESTED = (_id, _meeting, start) => Math.min(10, start)

test.each([
  ['one meeting', meetings(1, 40), 2, 'scheduled: 1,start a: 6'],
  ['one meeting, three holders', meetings(1, 40), 3, 'scheduled: 1,start a: 6'],
  [
    'one meeting, or the nearest',
    meetings(1, 40, NEAREST),
    2,
    'scheduled: 1,start a: 6,nearest: 1,suits a: 1',
  ],
  ['two meetings', meetings(2, 9), 2, 'scheduled: 1,start a: 4,start b: 4'],
  [
    'two meetings, or the nearest',
    meetings(2, 9, NEAREST),
    3,
    'scheduled: 1,start a: 4,start b: 4,nearest: 1,suits a: 1,suits b: 1',
  ],
  ['few schedules', meetings(4, 5), 3, 'scheduled: 1,start a: 3,start b: 3,start c: 3,start d: 3'],
])('%s: nothing but the outputs, and the same traffic for any answers', async (_, plan, holders, outputs) => {
  const runs = []
  for (const price of [FREE, BUSY, drawn(1, 0.2)])
    runs.push(await shownIn(jobOf(plan, holders), answersOf(plan, price)))
  expect(runs).toEqual(runs.map(() => runs[0]))
  const commitments = `${32 * outputs.split(',').length} bytes`
  expect(runs[0]).toMatchObject({ opened: [], sent: [commitments], outputs: outputs.split(',') })
  expect([openingsOf(plan).counts, bitsOfResult(openingsOf(plan))]).toEqual([false, runs[0].bits])
})

const [LENGTHS, KEEP, TAKEN] = [
  (count) => `contendersOf: ${count} x 1`,
  'prune: shuffled rows x 1',
  'addVariable: 1 x 1',
]
const FOUND = 'exactSearch: 1 x 1'
const STOPPED = { stop: AbortSignal.abort() }
const ONE_BUSY = (id) => (id === 'g2' ? 'never' : 0)

test.each([
  ['65,536 schedules', meetings(4, 16), CONTESTED, {}, []],
  ['two meetings in several steps', meetings(2, 257), CONTESTED, {}, []],
  ['two meetings, stopped', meetings(2, 257), CONTESTED, STOPPED, []],
  ['a search', mixed(3, 41), CONTESTED, {}, [LENGTHS(4), KEEP]],
  ['a search that finds nothing', mixed(3, 41), BUSY, {}, [LENGTHS(4), KEEP]],
  ['a search, stopped', mixed(3, 41, NEAREST), CONTESTED, STOPPED, [LENGTHS(4)]],
  ['a search among few starts', mixed(6, 7), CONTESTED, {}, [KEEP]],
  ['a search that needs no nearest', mixed(3, 41, NEAREST), CONTESTED, {}, [LENGTHS(4), KEEP, FOUND]],
  ['a search for the nearest', mixed(3, 41, NEAREST), BUSY, {}, [LENGTHS(4), KEEP, FOUND, LENGTHS(6), KEEP]],
  ['a slot each', slotEach(5, 10), CONTESTED, {}, [TAKEN, LENGTHS(1), KEEP]],
  [
    'a slot each for the nearest',
    { ...slotEach(5, 10), ...NEAREST },
    ONE_BUSY,
    {},
    [TAKEN, LENGTHS(1), KEEP, FOUND, TAKEN, LENGTHS(2), KEEP],
  ],
  ['a long search whose first try is the best', mixed(8, 57), FREE, {}, [LENGTHS(5), KEEP]],
])('%s opens exactly what is listed', async (_, plan, price, options, opened) => {
  const shown = await shownIn(jobOf(plan, 2), answersOf(plan, price), options)
  expect(shown.opened).toEqual(opened)
  expect(shown.sent.filter((message) => message !== 'stop flag')).toEqual([
    `${32 * shown.outputs.length} bytes`,
  ])
  const openings = openingsOf(plan)
  expect([openings.counts, bitsOfResult(openings)]).toEqual([opened.length > 0, shown.bits])
})

test('no code of replicated shares is within reach of a plan’s run, though it is of `tacit solve`', async () => {
  async function reaches(entry) {
    const entryPoints = [`${import.meta.dirname}/${entry}`]
    const options = { entryPoints, bundle: true, packages: 'external', write: false, metafile: true } as const
    const { metafile } = await build({ ...options, platform: 'node' })
    return Object.keys(metafile.inputs).some((path) => path.includes('/replicated/'))
  }
  expect([await reaches('index.ts'), await reaches('../solver/sealed/index.ts')]).toEqual([false, true])
})

test('a job that has shrunk opens less than its plan', async () => {
  const plan = mixed(3, 41)
  const [answers, { starts }] = [answersOf(plan, CONTESTED), plan.meetings[0]]
  for (const changes of [{ meetings: ['a', 'c'] }, { earliest: starts[30] }, { earliest: starts[40] + 1 }])
    expect((await shownIn(jobOf(plan, 2, changes), answers)).opened).toEqual([])
})

test.each([
  ['every summed table', ['sealed/tables.ts', '  let at = 0\n', 'await mpc.open(all); let at = 0\n']],
  [
    'the final schedule',
    ['sealed/output.ts', '    const [share] =', 'await mpc.open(outputs[name]); const [share] ='],
  ],
])('the list shows a build that opens %s', async (_, edit) => {
  const plan = meetings(1, 40)
  expect((await shownIn(jobOf(plan, 2), answersOf(plan, FREE), {}, edit)).opened).not.toEqual([])
})
