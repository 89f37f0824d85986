/** What the board tells a participant, as changes to their own record. Each returns the same record if there is none. */
import { InputError } from '../../shared/errors.ts'
import { pinning } from './organiser/admitting.ts'
import { same } from './digest.ts'
import { endOf, withOutcome } from './outcomes.ts'
import { seated } from './seating.ts'
import { othersKeys, withSend } from './sending.ts'
import type { GuestRecord, SessionRecord } from './stored/record.ts'
import type { Situation, Survey } from './survey.ts'
import { seatOf, type Dismissal } from './terms.ts'
import { isHolder, recipientsOf } from './turnout.ts'

/** The board's key and one's own names, from the door of the newest link that has one. */
function entering(record: GuestRecord, { contents }: Situation): GuestRecord {
  const doors = record.links.flatMap(
    ({ secret }) => contents.all('door').find((door) => door.secret === secret) ?? [],
  )
  const { key = record.key, names = record.names } = doors.at(-1)?.entry ?? {}
  if (record.key !== undefined && key !== record.key) return record
  return key === record.key && same(names, record.names) ? record : { ...record, key, names }
}

/** Terms only move forward: old ones shown again would revive what has lapsed. */
function adopting<R extends SessionRecord>(record: R, { contents }: Situation): R {
  const terms = contents.of(record.host, 'terms')?.entry.terms
  if (!terms || terms.revision <= (record.terms?.revision ?? -1)) return record
  const { inherited } = record
  if (!inherited?.unseen) return { ...record, terms }
  const heard = { ...record, terms, inherited: { ...inherited, unseen: undefined } }
  return inherited.unseen.run === terms.decidedRun ? withOutcome(heard, inherited.unseen.outcome) : heard
}

function dismissalOf(
  record: GuestRecord,
  { contents }: Situation,
  survey: Survey | undefined,
): Dismissal | undefined {
  const { self, ticket, terms, me } = record
  if (contents.all('removal').some(({ entry }) => entry.peer === self && entry.ticket === ticket))
    return 'removed'
  if (!terms || !survey) return undefined
  if (terms.cancelled) return 'cancelled'
  const said = terms.dismissed.find((each) => each.peer === self && each.ticket === ticket)?.why
  if (said || terms.seats.includes(self)) return said
  // While the seat is only claimed by another, the organiser may still give it to this guest.
  const why = survey.roster.turnedAway.find(
    ({ claim }) => claim.writer === self && claim.entry.ticket === ticket,
  )?.why
  return why === 'taken' && !seatOf(terms, me) ? undefined : why
}

/** A kept invitation takes its seat by itself if there is no choice to make. */
function choosing(record: GuestRecord, survey: Survey, now: number): GuestRecord {
  if (record.me !== '' || !record.wish.settled) return record
  try {
    return seated(record, survey, now)
  } catch (error) {
    if (error instanceof InputError) return record
    throw error
  }
}

function asGuest(record: GuestRecord, situation: Situation, survey: Survey | undefined): GuestRecord {
  if (record.closed) {
    const heard = situation.delivered && situation.contents.of(record.self, 'claim')?.entry.left
    return record.farewell && (heard || situation.now >= endOf(record))
      ? { ...record, farewell: undefined }
      : record
  }
  const closed = dismissalOf(record, situation, survey)
  if (closed) return { ...record, closed }
  return survey ? choosing(record, survey, situation.now) : record
}

/** Keeps the last Send up with what has become known: its holders, their keys, and how often it was used. */
function tracking<R extends SessionRecord>(record: R, { delivered }: Situation, survey: Survey): R {
  const { send, voter, roster } = survey
  const last = record.sends.at(-1)
  if (!last) return record
  const { runs, results } = voter?.sent?.send === last.id ? voter.used : last.used
  if (runs > last.used.runs || results > last.used.results) {
    const used = { runs: Math.max(runs, last.used.runs), results: Math.max(results, last.used.results) }
    return withSend({ ...record, runs: record.runs + used.runs - last.used.runs }, { used })
  }
  if (!send) return record
  // Once a place is filled, the Send is for that holder and no other. It never gains a place that it did not have.
  const offering = isHolder(send.holders, record.me) && !isHolder(roster.places, record.me)
  const isSettled = (delivered || !isHolder(roster.places, record.me)) && !offering
  if (isSettled && roster.places.length <= send.holders.length && !same(send.holders, roster.places))
    return withSend(record, { holders: roster.places })
  const keys = { ...othersKeys(record, survey), ...send.keys }
  if (!same(keys, send.keys)) return withSend(record, { keys })
  const recipients =
    isHolder(roster.places, record.me) || send.volunteer || offering ? undefined : recipientsOf(roster)
  return recipients && !send.sealedTo
    ? withSend(record, { sealedTo: recipients.map(({ peer }) => peer) })
    : record
}

/** Without its key, no envelope or result on any copy of the board can be opened by this app again. */
function erasing<R extends SessionRecord>(record: R, { now }: Situation): R {
  const over = record.closed !== undefined || now >= endOf(record)
  return over && record.keys.private && record.terms
    ? { ...record, keys: { public: record.keys.public } }
    : record
}

/** The first change that is due. */
export function following(situation: Situation, survey: Survey | undefined): SessionRecord {
  const { record } = situation
  const steps: (() => SessionRecord)[] = [
    () => (record.role === 'guest' ? entering(record, situation) : record),
    () => adopting(record, situation),
    () => (record.role === 'guest' ? asGuest(record, situation, survey) : record),
    () =>
      record.role === 'organiser' && survey && !record.closed ? pinning(record, situation, survey) : record,
    () => (survey && !record.closed ? tracking(record, situation, survey) : record),
    () => erasing(record, situation),
  ]
  for (const step of steps) {
    const next = step()
    if (next !== record) return next
  }
  return record
}
