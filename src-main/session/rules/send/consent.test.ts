/** Holders enforce a Send while its sender is away, from less than the sender knows. They must miss nothing, and wait for nothing that was not asked for. */
import { expect, test } from 'vitest'
import type { ResolvedPlan } from '../../../../shared/plan/plan.ts'
import { seededPicker } from '../../../engine/testing/world.ts'
import { changeSince, consentIn, scopeOf } from './consent.ts'

const SIZES = { small: 4, large: 200 }
const STARTS = Array.from({ length: SIZES.large }, (_, hour) => hour * 3_600_000)
const HOLDERS = [
  ['a', 'b'],
  ['a', 'b'],
  ['a', null],
  ['a', 'b', null],
  ['a', 'b', 'c'],
]

/** A meets B and C. Each further guest has a meeting of their own, and each of `observers` is told C's time. */
function prospectOf(guests: string[], observers: string[], holders: (string | null)[]) {
  const meetingOf = (id: string, size: number) => ({
    id,
    title: id,
    minutes: 60,
    required: ['a', id],
    optional: [],
    starts: STARTS.slice(0, size),
    observers: id === 'c' && observers.length > 0 ? observers : undefined,
  })
  const plan: ResolvedPlan = {
    title: 'Plan',
    protocol: 'sealed',
    participants: ['a', 'b', 'c', ...guests, ...observers].map((id) => ({ id, name: id, organization: id })),
    meetings: [
      meetingOf('b', SIZES.small),
      meetingOf('c', SIZES.large),
      ...guests.map((id) => meetingOf(id, SIZES[id])),
    ],
    rules: [],
  }
  return { plan, scope: scopeOf(plan, 0), places: holders.map((id) => (id === null ? null : { id })) }
}

test('a holder finds a Send lapsed exactly when its sender would, as guests, observers and holders come and go', () => {
  const pick = seededPicker(1)
  const some = (ids: string[]) => ids.filter(() => pick(2))
  const anyProspect = () =>
    prospectOf(some(Object.keys(SIZES)), some(['x', 'y']), HOLDERS[pick(HOLDERS.length)])
  const found = new Set()
  for (let pair = 0; pair < 1_000; pair++) {
    const then = anyProspect()
    const sent = { ...then, holders: then.places, volunteer: false }
    const now = anyProspect()
    const hasLapsed = changeSince(sent, now, 'c') !== undefined
    expect(changeSince(consentIn(sent, now.plan), now, 'c') !== undefined, `pair ${pair}`).toBe(hasLapsed)
    found.add(hasLapsed)
  }
  expect(found.size).toBe(2)
})
