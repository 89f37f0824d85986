/** Costs toward peers, as sentences. A pair says what to avoid; a sentence says what one would like. */
import { attends, type Meeting, type ResolvedPlan } from '../../shared/plan/plan.ts'
import type { Cost, Pair } from '../../shared/answers/preferences.ts'
import { costsOf } from '../../shared/answers/tables.ts'

export const WISHES: Record<Pair['avoid'], string> = {
  near: 'not right next to',
  far: 'close to',
  'other-day': 'on the same day as',
  'same-day': 'on another day than',
  after: 'before',
  before: 'after',
}

const WEIGHTS: { cost: Cost; text: string }[] = [
  { cost: 1, text: 'matters a little' },
  { cost: 3, text: 'matters' },
  { cost: 6, text: 'matters a lot' },
  { cost: 'never', text: 'is a must' },
]

/** With `cost` among them, should it come from a file. */
export function weightsWith(cost: Cost): typeof WEIGHTS {
  return WEIGHTS.some((weight) => weight.cost === cost)
    ? WEIGHTS
    : [...WEIGHTS, { cost, text: `costs ${cost}` }]
}

export function hasGap({ avoid }: Pick<Pair, 'avoid'>): boolean {
  return avoid === 'near' || avoid === 'far'
}

/** Keeps a changed sentence sensible: two different meetings, and a gap only where it means something. */
export function reworded(pair: Pair, change: Partial<Pair>): Pair {
  const next = { ...pair, ...change }
  const [own, other] = next.meetings
  return {
    ...next,
    meetings: [own, own === other ? pair.meetings[0] : other],
    // With no gap, back to back would not count as near.
    within: hasGap(next) ? (change.avoid ? next.within || 30 : next.within) : 0,
  }
}

/** For a plan with several meetings, of which `me` attends some. */
export function firstWish({ meetings }: ResolvedPlan, me: string): Pair {
  const own = meetings.findIndex((meeting) => attends(meeting, me))
  return { meetings: [meetings[own].id, meetings[own === 0 ? 1 : 0].id], avoid: 'near', within: 30, cost: 3 }
}

/** As in: “Terms” on the same day as “Kick-off”. */
export function wishText({ meetings, avoid }: Pair, plan: ResolvedPlan): string {
  const [own, other] = meetings.map((id) => plan.meetings.find((meeting) => meeting.id === id)?.title)
  return `“${own}” ${WISHES[avoid]} “${other}”`
}

/** Whether two meetings' starts, by index, go against any of these wishes, as the solver's own tables have it. */
export function breaches(
  pairs: Pair[],
  one: Meeting,
  other: Meeting,
  zone: string,
): (a: number, b: number) => boolean {
  const meetings = [one, other].map((meeting) => ({ ...meeting, required: ['me'], optional: [] }))
  const plan: ResolvedPlan = { title: '', protocol: 'sealed', participants: [], meetings, rules: [] }
  const answers = { zone, starts: [[], []], pairs: pairs.map((pair) => ({ ...pair, cost: 1 })) }
  const [{ costs }] = costsOf(plan, 'me', answers).pairs
  return (a, b) => costs[a * other.starts.length + b] > 0
}
