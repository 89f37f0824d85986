/**
 * What to tell someone who is not looking at a plan, and whether their app has a reason to run. These words
 * may show on a locked screen, so none of them is a time.
 */
import { listed } from './text.ts'
import type { PlanView, Result, Stay, Wait } from '../api/views.ts'

const WEEK_MS = 7 * 86_400_000
/** More than any change of the clocks moves the last meeting of a series. */
const CLOCK_CHANGE_MS = 3 * 3_600_000

function names(plan: PlanView, ids: string[]): string {
  const known = plan.seats.filter(({ id, hidden }) => ids.includes(id) && !hidden).map(({ name }) => name)
  return known.length === ids.length && ids.length > 0 && ids.length <= 3 ? listed(known) : 'others'
}

/** What the plan asks of this person. Each stands until they have seen to it. */
function asks(plan: PlanView): string[] {
  if (plan.phase === 'closed') return []
  const { hosting, problem, change, sent } = plan
  return [
    problem?.message,
    plan.choice && 'The invitation has been read. Choose who you are.',
    change && !sent && (plan.answeredElsewhere ? change : `${change} Please send again.`),
    ...(hosting?.requests ?? []).map(
      ({ name, newDevice }) => `${name} asks to ${newDevice ? 'use a new device' : 'join'}.`,
    ),
    ...plan.seats
      .filter(({ id, withdrawn }) => withdrawn && id !== plan.me)
      .map(({ name }) => `${name} can no longer make the agreed time.`),
  ].filter((text) => typeof text === 'string')
}

function outcome({ me, replaced, earlier }: PlanView, result: Result): string {
  if (result.skipped?.includes(me)) return 'The plan went ahead without you.'
  if (result.status === 'scheduled') return replaced ? 'A new schedule is agreed.' : 'The schedule is agreed.'
  if (earlier) return 'No new schedule was found. The agreed one stands.'
  if (!result.nearest) return 'No schedule was found.'
  return `No schedule ${result.finished ? 'was found that ' : ''}suits everyone. See the nearest one.`
}

/** Tells one result from another. A meeting's title can change under the same one. */
const resultKey = (result: Result | undefined): string =>
  JSON.stringify([
    result?.status,
    ...[result?.meetings, result?.nearest].map((all) => all?.map(({ start }) => start)),
  ])

const hasNewResult = (before: PlanView, after: PlanView): boolean =>
  after.phase === 'done' && (before.phase !== 'done' || resultKey(before.result) !== resultKey(after.result))

/** The text of a notification, if this change deserves one. */
export function news(before: PlanView, after: PlanView): string | undefined {
  if (after.phase === 'closed')
    return before.phase === 'closed' || after.problem?.kind === 'left' ? undefined : after.problem?.message
  const known = asks(before)
  const fresh = asks(after).filter((text) => !known.includes(text))
  if (!before.plan && after.plan && !after.choice && !after.sent)
    fresh.push('The plan has been reached. Give your times.')
  if (after.result && hasNewResult(before, after)) fresh.unshift(outcome(after, after.result))
  // A warning may name a time.
  if (after.warnings.some((warning) => !before.warnings.includes(warning)))
    fresh.push('There is a warning to read.')
  return fresh.slice(0, 3).join(' ') || undefined
}

const STAYS: Record<Stay, string> = {
  unsent: 'Something has yet to be sent.',
  unsealed: 'Your answer goes out once it is known whose apps will find the time.',
  holder: 'This app helps to work out the result.',
  volunteer: 'The result needs your answers on this device.',
  everyone: 'Everyone must be online for the result.',
  keeper: 'The guests reach the plan through this app.',
  admits: 'You admit the guests.',
}

const WAITS: Record<Wait['kind'], (who: string) => string> = {
  board: () => 'Trying to reach the plan.',
  admission: (who) => `Waiting for the organiser to admit ${who}.`,
  answers: (who) => `Waiting for ${who} to answer.`,
  list: () => 'Open for answers.',
  keys: (who) => `Waiting for ${who} to open Tacit.`,
  sealing: (who) => `Waiting for ${who} to open Tacit.`,
  holders: (who) => `Waiting for ${who} to be online together.`,
  trustees: () => 'Waiting for a trustee.',
}

/** Why an app with no window goes on running for a plan. */
export interface Pending {
  id: string
  title: string
  text: string
  /** The others cannot go on without this app. Otherwise it runs only to bring news. */
  needed: boolean
  /** When the reason lapses by itself, if it does. */
  until?: number
}

/** From a series' first meeting to its last. */
const seriesLength = ({ plan }: PlanView): number =>
  plan?.repeat ? (plan.repeat.count - 1) * plan.repeat.everyWeeks * WEEK_MS + CLOCK_CHANGE_MS : 0

/** Until then one's agreed time can be moved, cancelled or withdrawn from. */
function lastEnd(plan: PlanView): number {
  const { meetings = [] } = (plan.result?.status === 'scheduled' ? plan.result : plan.earlier) ?? {}
  return Math.max(...meetings.map(({ end }) => end)) + seriesLength(plan)
}

/** After this, no result is of use to anyone. */
function lastChance(plan: PlanView): number | undefined {
  return plan.plan && Math.max(lastEnd(plan), ...plan.plan.meetings.map(({ starts }) => starts.at(-1) ?? 0))
}

export function pending(plan: PlanView, now: number): Pending | undefined {
  const { id, title, phase, stay, waitsFor } = plan
  const line = (text: string, until?: number): Pending => ({
    id,
    title,
    text,
    needed: stay !== undefined,
    until,
  })
  const [ask] = asks(plan)
  const wait = waitsFor && WAITS[waitsFor.kind](names(plan, waitsFor.who))
  const over = lastChance(plan)
  const isOver = over !== undefined && over <= now
  if (!isOver && plan.hosting?.mail.letters.some(({ state, atRelay }) => state === 'queued' && !atRelay))
    return { ...line('Mail has yet to reach the relay.', over), needed: true }
  if (stay) {
    const text = ask ?? [wait, STAYS[stay]].filter(Boolean).join(' ')
    // A guest who never collects the result does not keep the organiser's app running for good.
    return phase !== 'done' ? line(text) : isOver ? undefined : line(text, over)
  }
  if (phase === 'closed' || isOver) return undefined
  if (phase === 'done') {
    const until = lastEnd(plan)
    return until > now ? line(ask ?? 'Agreed. You will be told if that changes.', until) : undefined
  }
  // A guest who has only looked is waiting for nothing.
  if (plan.role === 'guest' && plan.plan && !plan.sent && !plan.change) return undefined
  return line(
    ask ?? (phase === 'solving' ? 'Working out the result.' : (wait ?? 'Waiting for the result.')),
    over,
  )
}
