import { describe, expect, test } from 'vitest'
import { checkShare, openResult, sharingOf, shareAnswers } from './index.ts'
import { expectBest } from './testing/judge.ts'
import { answersOf, drawn, FIRST, HOUR, planOf, slotEach } from './testing/plans.ts'
import { envelopesOf, jobOf, openAll, openingsFor, runJob } from './testing/run.ts'

const sizesOf = (shares: Uint8Array[]) => shares.map(({ length }) => length)

test('the sizes of shares follow from the meetings and one’s own part, and stay under 6 kB for 720 starts', () => {
  const [few, many] = [2, 32].map((count) =>
    planOf({ all: Array.from({ length: count }, (_, at) => `p${at}`) }, 720),
  )
  const sizes = [few, many].flatMap((plan) =>
    [() => 0, () => 'never' as const, drawn(1, 0.3)].map((price) =>
      sizesOf(shareAnswers(plan, 'p1', answersOf(plan, price)[1], 2)),
    ),
  )
  expect(sizes).toEqual(sizes.map(() => sizes[0]))
  expect(sizes[0][1]).toBeLessThan(130)
  expect(sizes[0][0] + sizes[0][1]).toBeLessThan(6000)
})

test('a wish about another meeting does not show in the sizes, and no two sharings are alike', () => {
  const plan = slotEach(3, 40)
  const plain = answersOf(plan, () => 0)[1]
  const wishing = {
    ...plain,
    pairs: [{ meetings: ['m0', 'm2'], avoid: 'same-day', within: 0, cost: 'never' }],
  }
  const [one, again, other] = [plain, plain, wishing].map((answers) => shareAnswers(plan, 'g0', answers, 3))
  expect(sizesOf(other)).toEqual(sizesOf(one))
  const equal = one[0].filter((byte, at) => byte === again[0][at]).length
  expect(equal).toBeLessThan(one[0].length / 100 + 150)
})

test('shares and results stay usable when guests come and go and the meetings are reordered', async () => {
  const before = planOf(
    { z: ['host', 'ann'], m: ['host', 'bob'], gone: ['host', 'cy'], a: ['host', 'di'] },
    5,
  )
  const after = planOf({ a: ['host', 'di'], new: ['host', 'eve'], m: ['host', 'bob'], z: ['host', 'ann'] }, 5)
  const pairs = [
    { meetings: ['z', 'm'], avoid: 'before', within: 0, cost: 'never' },
    { meetings: ['z', 'gone'], avoid: 'same-day', within: 0, cost: 'never' },
  ]
  const [early, late] = [before, after].map((plan) =>
    answersOf(plan, (id, _, start) => (id === 'ann' ? 2 * start : (start * id.length) % 3)).map(
      (answers, at) =>
        plan.participants[at].id === 'ann'
          ? { ...answers, pairs: pairs.slice(0, plan === before ? 2 : 1) }
          : answers,
    ),
  )
  const job = jobOf(after, 3)
  const shares = envelopesOf(job, late)
  shareAnswers(before, 'ann', early[1], 3).forEach((share, holder) => {
    checkShare(after, 'ann', share)
    shares[holder].set('ann', share)
  })
  const computed = await runJob(job, late, { shares })
  const opened = openAll(job, late, computed)
  expect(expectBest(job, late, opened)).toBe('scheduled')
  const asAnswered = { ...job, plan: before }
  expect(
    openResult(asAnswered, 'ann', early[1], computed[0].commitments, openingsFor(job, 'ann', computed)),
  ).toEqual(opened[4])
})

test('an envelope of an earlier release counts: its last share whole, no hardships, and none for a third holder', async () => {
  // Written by release 3 for Cy's answers below. Release 2 wrote the same for a plan with `ifNone`.
  const stored = [
    'AAAAa3sic2hhcmluZyI6ImE3N2RmOGZjODg3NTc2MzYiLCJpbmRleCI6MCwib2YiOjIsInRhYmxlcyI6W1siW1wiYVwiXSIsNl0sWyJbXCJhXCIsXCJiXCJdIiwyN10sWyJbXCJiXCJdIiw2XV1942Uu+6rT8n+tN8DoNPyffg==',
    'AAAAa3sic2hhcmluZyI6ImE3N2RmOGZjODg3NTc2MzYiLCJpbmRleCI6MSwib2YiOjIsInRhYmxlcyI6W1siW1wiYVwiXSIsNl0sWyJbXCJhXCIsXCJiXCJdIiwyN10sWyJbXCJiXCJdIiw2XV191PfYYUohuNy6OInAOi2evUMMS1TIPhogSR5rPiLCuJxfWH9YchZK6Sd21gaeWqbkCIIF411+pQQ3N0loFQvmwcfi94eqBVnjmStJ50xLrQyEsoAi7syzIZVPSw3JqWM939iQqbzmzZpbbwl9e3MpG1Hm7CIKKjykAOUPgr1gTJUHUg5Tun12aIfJCKbmJC1TOzucpsrpk7bkddPK',
  ].map((text) => new Uint8Array(Buffer.from(text, 'base64')))
  const plan = { ...planOf({ a: ['host', 'ann', 'bob', 'cy'], b: ['host', 'cy'] }, 3), ifNone: 'nearest' }
  const costs = { a: ['never', 5, 0], b: [3, 0, 'never'] }
  const answers = answersOf(plan, (id, meeting, start) => (id === 'cy' ? costs[meeting][start] : start))
  for (const share of stored) checkShare(plan, 'cy', share)
  const job = jobOf(plan, 3)
  const shares = [new Map([['cy', stored[0]]]), new Map([['cy', stored[1]]]), new Map()]
  const opened = openAll(job, answers, await runJob(job, answers, { shares }))
  expect(expectBest(job, answers, opened)).toBe('scheduled')
  expect(opened[3].meetings.map(({ id, start }) => [id, (start - FIRST) / HOUR])).toEqual([
    ['b', 1],
    ['a', 2],
  ])
})

describe('a share is refused with the cause', () => {
  const plan = slotEach(2, 6)
  const [words, seed] = shareAnswers(plan, 'g0', answersOf(plan, () => 0)[1], 2)
  const asOptional = structuredClone(plan)
  Object.assign(asOptional.meetings[0], { required: ['host'], optional: ['g0'] })

  test.each([
    ['empty', plan, 'g0', new Uint8Array(0), 'no readable header'],
    ['noise', plan, 'g0', new Uint8Array(90).fill(7), 'no readable header'],
    ['a short seed', plan, 'g0', seed.subarray(0, -1), '15 bytes where 16 were due'],
    ['short tables', plan, 'g0', words.subarray(0, -4), 'were due'],
    ["another guest's", plan, 'g1', words, 'The share was made for other|no answers for "m1"'],
    ["a stranger's", plan, 'nobody', words, 'not in the plan'],
    ['for other starts', slotEach(2, 7), 'g0', seed, 'made for other starts of "m0"'],
    ['for another part', asOptional, 'g0', words, 'or another part in it'],
  ])('%s', (_, current, sender, share, cause) => {
    expect(() => checkShare(current, sender, share)).toThrow(new RegExp(cause))
  })
})

test('each share says which it is, and of which sharing', () => {
  const plan = slotEach(2, 6)
  const [one, other] = [0, 1].map(() =>
    shareAnswers(plan, 'g0', answersOf(plan, () => 0)[1], 3).map(sharingOf),
  )
  expect(one).toEqual([0, 1, 2].map((index) => ({ index, of: 3, sharing: one[0].sharing })))
  expect(other[0].sharing).not.toBe(one[0].sharing)
})

test('answers to other starts are refused, not misread', () => {
  const answers = answersOf(slotEach(2, 5), () => 0)[1]
  expect(() => shareAnswers(slotEach(2, 6), 'g0', answers, 2)).toThrow(
    'The answers do not fit the starts of "m0"',
  )
})
