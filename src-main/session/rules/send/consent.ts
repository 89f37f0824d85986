/**
 * What a Send covers. It travels with the answer, so that each honest holder can enforce it while its sender is
 * away. It stays good when people join or leave, and when a title, location, note or deadline changes.
 */
import { memoize } from '../../../../shared/memoize.ts'
import type { Meeting, ResolvedPlan } from '../../../../shared/plan/plan.ts'
import { EXACT_SEARCH_RISK } from '../../../../shared/privacy/disclosure.ts'
import {
  exposureOf,
  worseningOf,
  type Exposure,
  type Worsening,
} from '../../../../shared/privacy/exposure.ts'
import { openingsOf } from '../../../../shared/privacy/openings.ts'
import type { Prospect } from '../../model/overview.ts'
import type { HolderKeys, Places, Scope, Send } from '../../model/send.ts'
import { trusteeIn, type Terms } from '../../model/terms.ts'
import { hash, same } from '../../records/digest.ts'

const startsDigest = memoize((starts: number[]) => hash('starts', starts))

export const timesDigest = ({ minutes, starts }: Meeting): string =>
  hash('times', minutes, startsDigest(starts))

function shapeOf(plan: ResolvedPlan): Omit<Scope, 'since' | 'counts'> {
  const { protocol, late = 'wait', notice = 0, open = false, hideGuests = false, ifNone, repeat } = plan
  return {
    method: hash(
      'method',
      protocol,
      late,
      notice,
      open,
      hideGuests,
      ifNone,
      repeat,
      plan.meetings.length > 1,
      // Stored Sends to exact plans have a hash without this part.
      ...(plan.search ? [plan.search] : []),
    ),
    // In an open plan, the organiser may give an id to another of those who asked for it.
    people: plan.participants.map((each) => [each.id, open ? '' : hash('person', each).slice(0, 16)]),
    meetings: plan.meetings.map((meeting) => {
      const { id, required, optional, observers } = meeting
      return { id, times: timesDigest(meeting), required, optional, observers }
    }),
    rules: plan.rules,
  }
}

const scopesOf = memoize<ResolvedPlan, Map<number, Scope>>(() => new Map())

export function scopeOf(plan: ResolvedPlan, since: number): Scope {
  const scopes = scopesOf(plan)
  const known = scopes.get(since)
  if (known) return known
  const counts = plan.protocol === 'psyncbb' || openingsOf(plan).counts
  const scope = { ...shapeOf(plan), since, counts }
  scopes.set(since, scope)
  return scope
}

export const scopeDigest = memoize((scope: Scope) => hash('scope', scope))

type Asked = Pick<Prospect, 'plan' | 'scope' | 'places'>

/** A plan and its holders, as someone agreed to them. A volunteer keeps their answers on their device. */
type Consent = Pick<Send, 'plan' | 'scope' | 'holders' | 'volunteer'>

const WORSE: Record<Worsening, string> = {
  opens: `The plan now needs an exact search that shows more: ${EXACT_SEARCH_RISK}.`,
  readers: 'The apps that find the time have changed, so that others could read your answers together.',
  told: 'Someone else would now be told your times.',
  bits: 'A result would now show more than it did when you sent your answers.',
}

/** What the sender agreed to, and what they would now be exposed to. */
function exposures(then: Consent, now: Asked, me: string): [Exposure, Exposure] {
  const under = (plan: ResolvedPlan, places: Places): Exposure => {
    const ids = places.flatMap((place) => place?.id ?? [])
    return exposureOf(plan, me, {
      ids,
      open: places.length - ids.length,
      volunteers: then.volunteer ? [me] : [],
    })
  }
  return [under(then.plan, then.holders), under(now.plan, now.places)]
}

/** Why a Send does not cover the plan as it is now, if it does not. */
export function changeSince(then: Consent, now: Asked, me: string): string | undefined {
  // The scope covers all of a plan that an exposure follows from.
  if (same(then.scope, now.scope) && same(then.holders, now.places)) return undefined
  const worsening = worseningOf(...exposures(then, now, me))
  // Of all changes, this is the one that must not go unread.
  if (worsening === 'opens' && now.plan.protocol === 'sealed')
    return then.plan.search && !now.plan.search
      ? `The organiser switched to the exact search: ${EXACT_SEARCH_RISK}.`
      : WORSE.opens
  return (
    changeOfPlan(then.scope, now.scope, me) ??
    changeOfHolders(then.holders, now.places, now.plan, me) ??
    (worsening && WORSE[worsening])
  )
}

/** Whether anything but the holders' names is worse. The organiser, who chose those, need not agree to them again. */
export function exposesMore(then: Consent, now: Asked, me: string): boolean {
  const [before, after] = exposures(then, now, me).map((exposure) => ({
    ...exposure,
    readers: exposure.readers.map((set) => set.map(() => null)),
  }))
  return worseningOf(before, after) !== undefined
}

/**
 * What a holder can tell of another's consent from their answer on the board. That names the meetings of its plan,
 * and any that has other times by now makes it lapse anyway.
 */
export function consentIn(sent: Omit<Consent, 'plan'>, plan: ResolvedPlan): Consent {
  const asSent = ({ id }: Meeting): Scope['meetings'][number] | undefined =>
    sent.scope.meetings.find((each) => each.id === id)
  const all = plan.meetings.map((meeting) => ({ ...meeting, observers: asSent(meeting)?.observers }))
  const kept = all.filter(asSent)
  // The size of a meeting that has gone is not known. The scope's own flag then says whether a run opened anything.
  const isWhole = kept.length === sent.scope.meetings.length
  return { ...sent, plan: { ...plan, meetings: isWhole ? kept : all } }
}

/** Why a Send for `then` does not cover `now`, if it does not. A meeting that comes with a new guest disturbs only its attendees. */
export function changeOfPlan(then: Scope, now: Scope, me?: string): string | undefined {
  if (same(then, now)) return undefined
  const idsOf = ({ people }: Scope): string[] => people.map(([id]) => id)
  const stayed = idsOf(now).filter((id) => idsOf(then).includes(id))
  const kept = now.meetings.flatMap(({ id }) => (then.meetings.some((each) => each.id === id) ? id : []))
  const differ = (part: (scope: Scope) => unknown): boolean => !same(part(then), part(now))
  const common = ({ meetings }: Scope): Scope['meetings'] =>
    kept.flatMap((id) => meetings.filter((each) => each.id === id))
  const among = (ids: string[]): string[] => stayed.filter((id) => ids.includes(id))
  const attendees = ({ required, optional }: Scope['meetings'][number]): string[] => [
    ...required,
    ...optional,
  ]
  const others = ({ meetings }: Scope): string[][] =>
    meetings.filter(({ id }) => !kept.includes(id)).map(attendees)
  const unexplained = [...others(then), ...others(now)].some((ids) => ids.every((id) => stayed.includes(id)))
  const rules = (scope: Scope): unknown =>
    scope.rules
      .map((rule) => ({ ...rule, meetings: rule.meetings.filter((id) => kept.includes(id)) }))
      .filter(({ meetings }) => meetings.length > 1)

  if (differ((scope) => common(scope).map(({ times }) => times)))
    return 'The organiser changed the dates, the hours or a meeting’s length.'
  if (unexplained || kept.length === 0 || others(now).some((ids) => me !== undefined && ids.includes(me)))
    return 'The organiser added or removed a meeting.'
  if (differ((scope) => common(scope).map(({ required, optional }) => [among(required), among(optional)])))
    return 'The organiser changed who attends.'
  if (differ((scope) => common(scope).map(({ observers = [] }) => among(observers))))
    return 'The organiser changed who is told the times.'
  if (differ(rules)) return 'The organiser changed the rules between the meetings.'
  if (differ(({ people }) => stayed.map((id) => people.find(([each]) => each === id))))
    return 'The organiser changed someone’s name or organization.'
  if (then.method !== now.method) return 'The organiser changed how the time is chosen.'
  if (now.counts && !then.counts)
    return 'The plan has grown, so that the apps that find the time now see more. Read who can learn what.'
  return then.since === now.since ? undefined : 'The organiser reopened the plan.'
}

/** Why a Send to the holders `then` does not cover those `now`, if it does not. */
function changeOfHolders(then: Places, now: Places, plan: ResolvedPlan, me: string): string | undefined {
  const agreed = then.filter((place) => place !== null)
  const actual = now.filter((place) => place !== null)
  const fills = (place: (typeof actual)[number], { id, peer }: (typeof agreed)[number]): boolean =>
    place.id === id && (peer === undefined || place.peer === peer)
  const added = actual.filter((place) => !agreed.some((each) => fills(place, each))).length
  if (plan.protocol === 'psyncbb')
    return added > 0 ? 'Someone new takes part, and would see some of your answers.' : undefined
  if (agreed.some((each) => !actual.some((place) => fills(place, each))))
    return 'Someone else’s app now helps to find the time.'
  // A holder's own answers to one meeting stay with it, however many others there are.
  const holdsOwn = plan.meetings.length === 1 && agreed.some(({ id }) => id === me)
  return added > then.length - agreed.length && !holdsOwn
    ? 'One more app now helps to find the time.'
    : undefined
}

/** A holder's counts are stored with its key. One that has a new key may have lost them, and would count from nothing. */
export function changeOfKeys(then: HolderKeys, now: HolderKeys, terms: Terms): string | undefined {
  const [peer] = Object.entries(then).find(([peer, key]) => (now[peer] ?? key) !== key) ?? []
  if (peer === undefined) return undefined
  const trustee = trusteeIn(terms, peer)
  return trustee
    ? `The trustee “${trustee.name}” has lost what it held for this plan, and was set up again.`
    : 'An app that helps to find the time was set up again.'
}

/** What `accept` takes. Anyone may join an open plan at any moment, and that must not spoil a click on Send. */
export function consentToken({ plan, scope, places }: Asked): string {
  const [{ times, observers = [] }] = scope.meetings
  return hash(
    'consent',
    plan.open ? [scope.method, times, scope.since, ...observers] : scopeDigest(scope),
    places,
  )
}

/**
 * Whether `token` named this plan with the holders `then`, and a Send to those would still be good. A guest may take
 * a holder's seat at any moment, and that must not spoil a click either.
 */
export function isStillGood(token: string, then: Places, now: Asked, me: string): boolean {
  const { plan, scope } = now
  return (
    consentToken({ plan, scope, places: then }) === token &&
    changeSince({ plan, scope, holders: then, volunteer: false }, now, me) === undefined
  )
}
