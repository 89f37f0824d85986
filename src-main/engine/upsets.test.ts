/** Seeded stories of restores, new devices and edits. TACIT_STORIES=N tells that many, from TACIT_SEED on. */
import { expect, test } from 'vitest'
import { hasRelease2, modelWith, release2With, simulationWith } from './testing/builds.ts'

const FIRST = Number(process.env.TACIT_SEED ?? 0)
const STORIES = Number(process.env.TACIT_STORIES ?? 30)
const PATIENT = { timeout: 60_000 + STORIES * 10_000 }
let model

test(
  'no answer is lost, no result is split, and no plan waits without telling someone what to do',
  PATIENT,
  async () => {
    const { simulateUpsets } = await simulationWith()
    const totals = { restores: 0, moves: 0, edits: 0, verdicts: 0 }
    for (let seed = FIRST; seed < FIRST + STORIES; seed++)
      for (const [what, count] of Object.entries(await simulateUpsets(seed))) totals[what] += count
    expect(Math.min(...Object.values(totals))).toBeGreaterThan(0)
  },
)

test('the same holds in the model, which tells ten times as many', PATIENT, async () => {
  const { simulateUpsets } = await modelWith()
  for (let seed = FIRST; seed < FIRST + 10 * STORIES; seed++) await simulateUpsets(seed, { inModel: true })
})

test.each([
  [257, 'a restored copy changes an answer too late'],
  [663, 'a holder is replaced before someone who was left out has read the result'],
  [1541, 'a seat is made a holder’s while it moves to a new device'],
])('the model’s story %i, in which %s, ends well', async (seed) => {
  const { simulateUpsets } = await (model ??= modelWith())
  expect((await simulateUpsets(seed, { inModel: true })).verdicts).toBeGreaterThan(0)
})

test.skipIf(!hasRelease2())(
  'plans finish with any mix of release 2 and today’s apps and relay',
  PATIENT,
  async () => {
    const [today, release2] = await Promise.all([simulationWith(), release2With()])
    // Apps also update in the middle of a plan. Release 2 has its own faults, so nothing else upsets these.
    for (let seed = FIRST; seed < FIRST + STORIES; seed++)
      await today.simulateUpsets(seed, { upset: 'none', releases: [today, release2] })
  },
)

test.each([
  [
    'noticing a newer answer of one’s own',
    'session/rules/overview.ts',
    '!state.closed && isAnsweredElsewhere(situation)',
    'false',
    'restored home',
    'was lost',
  ],
  [
    'keeping agreed times when a seat is freed',
    'session/rules/organiser/revising.ts',
    "current?.result.status === 'no-solution'",
    'true',
    'edits',
    'did not ask',
  ],
  [
    'telling of a change that came too late',
    'session/view/warnings.ts',
    'wasChangedTooLate(state, current)',
    'false',
    'late changes',
    'in silence',
  ],
] as const)('it fails without %s', async (_, file, text, replacement, upset, broken) => {
  const { simulateUpsets } = await simulationWith([file, text, replacement])
  const tell = async (inModel) => {
    for (let seed = 0; seed < 200; seed++) await simulateUpsets(seed, { upset, inModel })
  }
  await expect(tell(false)).rejects.toThrow(broken)
  await expect(tell(true)).rejects.toThrow(broken)
})

test('a restored relay loses an answer only with neither backups at the holders nor the wait for it', async () => {
  const { simulateUpsets } = await simulationWith(
    ['board/keeper.ts', 'this.backsUp && writtenWith', 'false && writtenWith'],
    ['session/rules/seat-states.ts', "? 'lost' : 'silent'", "? 'silent' : 'silent'"],
  )
  const tell = async () => {
    for (let seed = 0; seed < 100; seed++) await simulateUpsets(seed, { upset: 'restored relay' })
  }
  await expect(tell()).rejects.toThrow('was lost')
})
