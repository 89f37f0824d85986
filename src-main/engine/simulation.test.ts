/** Seeded stories of comings, goings, kills and hostile boards. TACIT_FULL=1 tells 10,000 of them. */
import { expect, test } from 'vitest'
import { simulationWith } from './testing/builds.ts'

const FIRST = Number(process.env.TACIT_SEED ?? 0)
const STORIES = process.env.TACIT_FULL ? 10_000 : 30

test(
  'no answer is lost, no two attendees differ, and no envelope is used a fourth time',
  { timeout: 4 * 3_600_000 },
  async () => {
    const { simulate } = await simulationWith()
    let kills = 0
    for (let seed = FIRST; seed < FIRST + STORIES; seed++) kills += (await simulate(seed)).kills
    expect(kills).toBeGreaterThan(STORIES / 2)
  },
)

test.each([
  [
    'posting again what a board has lost',
    'board/client.ts',
    'lacking.has(record.id) || ',
    '',
    { mishap: 'wiped' },
    0,
    'was lost',
  ],
  [
    'the same statement from every runner',
    'session/rules/verdicts.ts',
    'statementOf(part.entry) === statementOf(entry)',
    'true',
    { mishap: 'cheated' },
    0,
    'differ',
  ],
  [
    'checking a share against its commitment',
    'solver/sealed/output.ts',
    'commitmentTo(run, holder, name, opening) !== commitments[place]?.[name]',
    'false',
    { mishap: 'cheated' },
    2,
    'differ',
  ],
  [
    'the holders’ limit on uses',
    'session/rules/send/judging.ts',
    'if (spent(used, scope))',
    'if (false)',
    { mishap: 'none', reruns: 4 },
    21,
    'fourth time',
  ],
  [
    'storing the count with the signed part',
    'session/shell/work.ts',
    "withUseCounted(latest, call, known, 'results')",
    'latest',
    { mishap: 'none', reruns: 4 },
    0,
    'fourth time',
  ],
])('it fails without %s', async (_, file, text, replacement, story, first, broken) => {
  const { simulate } = await simulationWith([file, text, replacement])
  const tell = async () => {
    // The first seed fails today. These stories hang on the order of frames, so a change of the wire may need later ones.
    for (let seed = first; seed < first + 60; seed++) await simulate(seed, story)
  }
  await expect(tell()).rejects.toThrow(broken)
})
