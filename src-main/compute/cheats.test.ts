/** A holder who tampers with the result. Each test is then run on code with the defence taken out. */
import { createHash } from 'node:crypto'
import { beforeAll, describe, expect, test } from 'vitest'
import { mutant, QUICK, type Edit } from '../solver/mpc/testing/mutants.ts'
import { answersOf, FIRST, HOUR, planOf } from './testing/plans.ts'
import { COMPUTE, jobOf, openingsFor, runJob } from './testing/run.ts'

const OUTPUT = 'sealed/output.ts'
const UNCHECKED: Edit = [OUTPUT, '!== commitments[place]?.[name]', '=== undefined']
const build = (...edits: Edit[]) => mutant(...QUICK, COMPUTE, ...edits)

const GUESTS = ['ann', 'bob', 'cy', 'di']
const job = jobOf(planOf({ all: ['host', 'cheat', ...GUESTS] }, 16), 2)
const answers = answersOf(job.plan, (id, _, start) =>
  id === 'di' && start === 9 ? 'never' : Number(start !== 8),
)

/** What each guest makes of the result: an hour, a status, or an error. `change` rewrites the cheat's openings. */
const outcomes = (code, computed, change?, claimed = job) =>
  GUESTS.map((id, guest) => {
    const openings = structuredClone(openingsFor(job, id, computed))
    change?.(openings[1], guest)
    try {
      const { status, meetings } = code(0).openResult(
        claimed,
        id,
        answers[2 + guest],
        computed[0].commitments,
        openings,
      )
      return status === 'scheduled' ? (meetings[0].start - FIRST) / HOUR : status
    } catch (error) {
      return error.message
    }
  })

describe('after the commitments', () => {
  const CHANGED = 'Party 2 changed its share of the result after committing to it'
  let [code, unchecked, computed] = []
  beforeAll(async () => {
    ;[code, unchecked] = [await build(), await build(UNCHECKED)]
    computed = await runJob(job, answers, { code })
  })

  test('a holder cannot tell four attendees four times', () => {
    const offset = (openings, guest) => void (openings['start all'].share ^= guest)
    expect(outcomes(code, computed)).toEqual([8, 8, 8, 8])
    expect(outcomes(code, computed, offset)).toEqual([8, CHANGED, CHANGED, CHANGED])
    expect(outcomes(unchecked, computed, offset)).toEqual([8, 9, 10, 11])
  })

  test('nor tell one of them that there is no schedule', () => {
    const deny = (openings, guest) => void (openings.scheduled.share ^= Number(guest === 0))
    expect(outcomes(code, computed, deny)).toEqual([CHANGED, 8, 8, 8])
    expect(outcomes(unchecked, computed, deny)).toEqual(['no-solution', 8, 8, 8])
  })

  test("nor pass off another output's share, another holder's, or another run's", () => {
    const [first] = computed
    const swapped = [{ ...first, commitments: [first.commitments[0], first.commitments[0]] }, first]
    const renamed = structuredClone(computed)
    renamed[1].openings['start all'] = renamed[1].openings.scheduled
    renamed[0].commitments[1]['start all'] = renamed[0].commitments[1].scheduled
    expect(outcomes(code, renamed)[0]).toBe(CHANGED)
    expect(outcomes(code, swapped)[0]).toBe(CHANGED)
    expect(outcomes(code, computed, undefined, { ...job, run: 'f'.repeat(32) })[0]).toMatch(
      'changed its share',
    )
  })

  test('nor leave a share out', () => {
    const [outcome] = outcomes(code, computed, (openings) => delete openings['start all'])
    expect(outcome).toBe('Party 2 left out a share of the result')
  })
})

test.each([
  [2, [10, 10, 10, 10]],
  [1, [9, 9, 9, expect.stringMatching('has a time that you ruled out')]],
  [16, new Array(4).fill('Party 2 sent a share of the result that is out of range')],
])(
  'an offset of %i before the commitments is the same for all, and a never is reported',
  async (offset, expected) => {
    const cheating = await build([
      OUTPUT,
      '{ share, salt: hex(',
      `{ share: share ^ (name === 'scheduled' ? 0 : ${offset}), salt: hex(`,
    ])
    const honest = await build()
    const computed = await runJob(job, answers, { code: (party) => (party === 1 ? cheating : honest)(party) })
    expect(outcomes(honest, computed)).toEqual(expected)
  },
)

test('a result that breaks a rule between one’s own meetings is reported', async () => {
  const both = jobOf(planOf({ a: ['host', 'cheat'], b: ['host', 'cheat'] }, 2), 2)
  const free = answersOf(both.plan, () => 0)
  const cheating = await build([
    OUTPUT,
    '{ share, salt: hex(',
    `{ share: share ^ (name === 'start b'), salt: hex(`,
  ])
  const honest = await build()
  const computed = await runJob(both, free, { code: (party) => (party === 1 ? cheating : honest)(party) })
  const open = () =>
    honest(0).openResult(both, 'host', free[0], computed[0].commitments, openingsFor(both, 'host', computed))
  expect(open).toThrow("breaks one of the plan's rules")
})

test('a commitment does not give away its share to someone who tries them all', async () => {
  async function isGuessed(...edits) {
    const [{ commitments, openings }] = await runJob(job, answers, { code: await build(...edits) })
    const guess = (share) =>
      createHash('sha256')
        .update(JSON.stringify(['tacit output', job.run, 1, 'start all', share, openings['start all'].salt]))
        .digest('hex')
    return Array.from({ length: 16 }, (_, share) => guess(share)).includes(commitments[1]['start all'])
  }
  expect(await isGuessed()).toBe(false)
  expect(await isGuessed([OUTPUT, 'freshBytes(SALT_BYTES)', 'new Uint8Array(SALT_BYTES)'])).toBe(true)
})

test('with no schedule every start opens to zero, from shares that are fresh', async () => {
  const plan = planOf({ a: ['host', 'ann'], b: ['host', 'bob'] }, 10)
  const oneBusy = answersOf(plan, (id, _, start) => (id === 'bob' ? 'never' : Number(start !== 7)))
  const sharesOf = (computed, name) => computed.map(({ openings }) => openings[name].share)
  const computed = await runJob(jobOf(plan, 3), oneBusy, { code: await build() })
  for (const name of ['scheduled', 'start a', 'start b'])
    expect(sharesOf(computed, name).reduce((a, b) => a ^ b)).toBe(0)

  // With no start left the outputs are public constants, so only the fresh sharing can vary their shares.
  async function varies(...edits) {
    const [code, seen] = [await build(...edits), new Set()]
    for (let run = 0; run < 20; run++)
      seen.add(
        sharesOf(await runJob(jobOf(plan, 3, { earliest: Infinity }), oneBusy, { code }), 'scheduled').join(),
      )
    return seen.size > 1
  }
  expect(await varies()).toBe(true)
  expect(await varies([OUTPUT, 'mpc.summand(outputs[name])', 'outputs[name].shares[0]'])).toBe(false)
})
