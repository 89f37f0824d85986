/**
 * A plan's life, as one participant sees it. The phase follows from the stored record and from whether a
 * run is under way, so a restart cannot leave it wrong.
 *
 *   knocking  -> gathering   the organiser admits one
 *   gathering -> reviewing   the last seat is filled
 *   reviewing -> waiting     one accepts
 *   waiting   -> solving     all have accepted and are linked to each other
 *   solving   -> waiting     a link or a peer is lost: the run is tried again
 *   solving   -> done        the organiser has heard that everyone stored their result
 *   waiting, solving, done -> reviewing or gathering   the terms change, or a run ends in a fault
 *   any       -> closed      cancelled, refused, removed or left
 */
import { InputError } from '../../shared/errors.ts'
import { planWindow } from '../../shared/plan.ts'
import type { Phase, Result } from '../../shared/views.ts'
import type { OrganiserRecord, SessionRecord, Verdict } from './record.ts'
import { isWhole, termsDigest } from './terms.ts'

export type Action = 'answer' | 'accept' | 'manage'

export function digestOf({ id, terms }: SessionRecord): string | undefined {
  return terms && termsDigest(id, terms)
}

/** The decided result, unless the terms have changed since. */
export function verdictOf(record: SessionRecord): Verdict | undefined {
  return !record.closed && record.decided && record.decided.terms === digestOf(record)
    ? record.decided
    : undefined
}

export function isScheduled(record: SessionRecord): boolean {
  return verdictOf(record)?.result.status === 'scheduled'
}

/** The times that hold for this participant: the result's or, while the plan is reopened, the last one's. */
export function agreedIn({ closed, decided }: SessionRecord): Result | undefined {
  return !closed && decided?.result.status === 'scheduled' ? decided.result : undefined
}

/** The guests who, as far as the organiser knows, still want the result and do not hold it. */
export function uninformedIn(record: OrganiserRecord): string[] {
  const decided = verdictOf(record)?.run
  return Object.keys(record.claims).filter(
    (peer) => decided && record.claims[peer].state === 'seated' && record.presence[peer]?.holds !== decided,
  )
}

/** Nothing is left to say or to hear: the plan is closed, or it is done and its dates have passed. */
export function isAtRest(record: SessionRecord): boolean {
  const past = record.terms !== undefined && planWindow(record.terms.plan)[1] < Date.now()
  // An organiser stays within reach, for guests who have yet to hear.
  if (record.closed) return past || (record.role === 'guest' && !record.farewell)
  return (
    past && verdictOf(record) !== undefined && (record.role === 'guest' || uninformedIn(record).length === 0)
  )
}

export function phaseOf(record: SessionRecord, running = false): Phase {
  if (record.closed) return 'closed'
  if (!record.terms) return 'knocking'
  if (verdictOf(record)) return 'done'
  if (running || record.prepared) return 'solving'
  if (!isWhole(record.terms)) return 'gathering'
  return record.accepted?.terms === digestOf(record) ? 'waiting' : 'reviewing'
}

/** What a user may do in each phase, and what they are told of anything else. */
const PHASES: Record<Phase, { allows: Action[]; because: string }> = {
  knocking: { allows: ['answer'], because: 'The organiser has not admitted you yet' },
  gathering: { allows: ['answer', 'manage'], because: 'Not everyone has joined yet' },
  reviewing: { allows: ['answer', 'accept', 'manage'], because: '' },
  waiting: { allows: ['answer', 'accept', 'manage'], because: '' },
  solving: { allows: [], because: 'A run is under way. Wait for it to end, or stop it' },
  done: { allows: ['answer', 'manage'], because: 'This plan has its result' },
  closed: { allows: [], because: 'This plan is closed' },
}

export function permit(action: Action, record: SessionRecord, running: boolean): void {
  const { allows, because } = PHASES[phaseOf(record, running)]
  if (!allows.includes(action)) throw new InputError(`${because}.`)
  if (action === 'answer' && isScheduled(record))
    throw new InputError('The times are agreed. To change your answers, ask the organiser to plan again.')
}
