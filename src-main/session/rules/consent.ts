/**
 * What a Send covers. It travels with the answer, so that each honest holder can enforce it while its sender is
 * away. It stays good when people join or leave, and when a title, place, note or deadline changes.
 */
import * as z from 'zod'
import * as field from '../../../shared/fields.ts'
import { CUTS_PER_SEND, RESULTS_PER_SEND } from '../../../shared/privacy/holders.ts'
import { LIMITS } from '../../../shared/limits.ts'
import { EXACT_SEARCH_RISK } from '../../../shared/privacy/disclosure.ts'
import { exposureOf, worseningOf, type Exposure, type Worsening } from '../../../shared/privacy/exposure.ts'
import { openingsOf } from '../../../shared/privacy/openings.ts'
import { resolvedPlanSchema, type Meeting, type ResolvedPlan } from '../../../shared/plan/plan.ts'
import { memoize } from '../../../shared/memoize.ts'
import { countSchema, digestSchema, hash, peerSchema, same } from '../records/digest.ts'
import { perSeat, trusteeIn, type Terms } from '../model/terms.ts'

export const scopeSchema = z.strictObject({
  epoch: countSchema,
  /** Everything about how the plan is run. */
  method: digestSchema,
  /** Whether a run would open anything but its result. */
  counts: z.boolean(),
  /** Each participant, with a hash of their name and organization. */
  people: perSeat(z.tuple([field.id, z.string().max(16)])),
  meetings: z
    .array(
      z.strictObject({
        id: field.id,
        times: digestSchema,
        required: perSeat(field.id),
        optional: perSeat(field.id),
        observers: perSeat(field.id).optional(),
      }),
    )
    .max(LIMITS.meetings),
  rules: resolvedPlanSchema.shape.rules,
})
export type Scope = z.output<typeof scopeSchema>

/** A holder's place. Its seat may be known before its occupant is. */
export const placesSchema = perSeat(z.strictObject({ id: field.id, peer: peerSchema.optional() }).nullable())
export type Places = z.output<typeof placesSchema>

/** Counts stop here, so that a runner who reports a huge one cannot make another's overflow. */
export const MAX_USES = 1_000
const usesSchema = z.int().min(0).max(MAX_USES)
export const useSchema = z.strictObject({ runs: usesSchema, results: usesSchema })
export type Use = z.output<typeof useSchema>

const startsDigest = memoize((starts: number[]) => hash('starts', starts))

export const timesOf = ({ minutes, starts }: Meeting): string => hash('times', minutes, startsDigest(starts))

function shapeOf(plan: ResolvedPlan): Omit<Scope, 'epoch' | 'counts'> {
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
      // An exact plan has the hash that release 2 gives it.
      ...(plan.search ? [plan.search] : []),
    ),
    // In an open plan, the organiser may give an id to another of those who asked for it.
    people: plan.participants.map((each) => [each.id, open ? '' : hash('person', each).slice(0, 16)]),
    meetings: plan.meetings.map((meeting) => {
      const { id, required, optional, observers } = meeting
      return { id, times: timesOf(meeting), required, optional, observers }
    }),
    rules: plan.rules,
  }
}

const scopesOf = memoize<ResolvedPlan, Map<number, Scope>>(() => new Map())

export function scopeOf(plan: ResolvedPlan, epoch: number): Scope {
  const scopes = scopesOf(plan)
  const known = scopes.get(epoch)
  if (known) return known
  const { counts } = openingsOf(plan)
  const scope = { ...shapeOf(plan), epoch, counts: plan.protocol === 'psyncbb' || counts }
  scopes.set(epoch, scope)
  return scope
}

export const scopeDigest = memoize((scope: Scope) => hash('scope', scope))

/** A plan and its holders, as someone is asked to agree to them. */
export interface Offer {
  plan: ResolvedPlan
  scope: Scope
  holders: Places
}

/** The same as someone did agree to them. A volunteer keeps their answers on their device. */
export interface Consent extends Offer {
  volunteer: boolean
}

const WORSE: Record<Worsening, string> = {
  opens: `The plan now needs an exact search that shows more: ${EXACT_SEARCH_RISK}.`,
  readers: 'The apps that find the time have changed, so that others could read your answers together.',
  told: 'Someone else would now be told your times.',
  bits: 'A result would now show more than it did when you sent your answers.',
}

function exposureUnder({ plan, holders }: Offer, me: string, volunteer: boolean): Exposure {
  const ids = holders.flatMap((place) => place?.id ?? [])
  return exposureOf(plan, me, { ids, open: holders.length - ids.length, volunteers: volunteer ? [me] : [] })
}

/** Why a Send does not cover the plan as it is now, if it does not. */
export function changeSince(then: Consent, now: Offer, me: string): string | undefined {
  // The scope covers all of a plan that an exposure follows from.
  if (same(then.scope, now.scope) && same(then.holders, now.holders)) return undefined
  const worsening = worseningOf(
    exposureUnder(then, me, then.volunteer),
    exposureUnder(now, me, then.volunteer),
  )
  // Of all changes, this is the one that must not go unread.
  if (worsening === 'opens' && now.plan.protocol === 'sealed')
    return then.plan.search && !now.plan.search
      ? `The organiser switched to the exact search: ${EXACT_SEARCH_RISK}.`
      : WORSE.opens
  return (
    changeOfPlan(then.scope, now.scope, me) ??
    changeOfHolders(then.holders, now.holders, now.plan, me) ??
    (worsening && WORSE[worsening])
  )
}

/** Whether anything but the holders' names is worse. The organiser, who chose those, need not agree to them again. */
export function exposesMore(then: Consent, now: Offer, me: string): boolean {
  const unnamed = (offer: Offer): Exposure => {
    const exposure = exposureUnder(offer, me, then.volunteer)
    return { ...exposure, readers: exposure.readers.map((set) => set.map(() => null)) }
  }
  return worseningOf(unnamed(then), unnamed(now)) !== undefined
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
  return then.epoch === now.epoch ? undefined : 'The organiser reopened the plan.'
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

/** Each holder's HPKE key, by its identity. */
export type HolderKeys = Record<string, string>

/** A holder's counts are stored with its key. One that has a new key may have lost them, and would count from nothing. */
export function changeOfKeys(then: HolderKeys, now: HolderKeys, terms: Terms): string | undefined {
  const [peer] = Object.entries(then).find(([peer, key]) => (now[peer] ?? key) !== key) ?? []
  if (peer === undefined) return undefined
  const trustee = trusteeIn(terms, peer)
  return trustee
    ? `The trustee “${trustee.name}” has lost what it held for this plan, and was set up again.`
    : 'An app that helps to find the time was set up again.'
}

/**
 * Why a Send allows no further run, if it does not. Each result tells a cheat a few bits, and so does a search
 * that it cuts short.
 */
export function spent({ runs, results }: Use, { counts }: Scope): string | undefined {
  if (results >= RESULTS_PER_SEND)
    return `Your answers have gone into ${RESULTS_PER_SEND} results. Send again to allow more.`
  if (counts && runs - results >= CUTS_PER_SEND)
    return `${CUTS_PER_SEND} searches were cut short. Send again to allow more.`
  return undefined
}
