/** Seeded stories of restores, new devices and edits. TACIT_STORIES=N tells that many, from TACIT_SEED on. */
import { expect, test } from 'vitest'
import { simulationWith } from './testing/builds.ts'

const FIRST = Number(process.env.TACIT_SEED ?? 0)
const STORIES = Number(process.env.TACIT_STORIES ?? 36)
const PATIENT = { timeout: 60_000 + STORIES * 10_000 }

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

test.each([
  [
    'noticing a newer answer of one’s own',
    'session/rules/send/standing.ts',
    '!state.closed && isAnsweredElsewhere(situation)',
    'false',
    'restored home',
    0,
    'was lost',
  ],
  [
    'keeping agreed times when a seat is freed',
    'session/rules/organiser/revising.ts',
    "current?.result.status === 'no-solution'",
    'true',
    'edits',
    11,
    'did not ask',
  ],
  [
    'telling of a change that came too late',
    'session/view/warnings.ts',
    'wasChangedTooLate(state, current)',
    'false',
    'late changes',
    0,
    'in silence',
  ],
] as const)('it fails without %s', async (_, file, text, replacement, upset, seed, broken) => {
  const { simulateUpsets } = await simulationWith([file, text, replacement])
  await expect(simulateUpsets(seed, upset)).rejects.toThrow(broken)
})

test('a restored relay loses an answer only with neither backups at the holders nor the wait for it', async () => {
  const { simulateUpsets } = await simulationWith(
    ['board/keeper.ts', "this.shares === 'own'", 'true'],
    ['session/rules/send/judging.ts', "? 'lost' : 'silent'", "? 'silent' : 'silent'"],
  )
  await expect(simulateUpsets(28, 'restored relay')).rejects.toThrow('was lost')
})
