/** What a user is shown of a session. A result that is only prepared never gets here. */
import { pairApplies } from '../../shared/answers.ts'
import type { Participant } from '../../shared/plan.ts'
import type { Preferences } from '../../shared/preferences.ts'
import type { PlanProblem, PlanView, SeatView } from '../../shared/views.ts'
import { formatInvitation } from '../network/invitation.ts'
import { type Dismissal } from './messages.ts'
import { agreedIn, digestOf, verdictOf } from './phase.ts'
import type { OrganiserRecord, SessionRecord } from './record.ts'
import type { Reach, Session } from './session.ts'
import { isWhole, safetyWords } from './terms.ts'

function closingOf(why: Dismissal, organiser: string): PlanProblem {
  switch (why) {
    case 'taken':
      return { kind: 'refused', message: 'The seat that you asked for is no longer free.' }
    case 'finished':
      return {
        kind: 'refused',
        message: `This plan’s times are agreed, and your copy is gone. Ask ${organiser} to plan again.`,
      }
    case 'refused':
      return { kind: why, message: `${organiser} did not admit you.` }
    case 'removed':
      return { kind: why, message: `${organiser} removed you from the plan.` }
    case 'cancelled':
      return { kind: why, message: `${organiser} cancelled the plan.` }
    case 'left':
      return { kind: why, message: 'You left this plan.' }
  }
}

function seatView(
  session: Session,
  participant: Participant,
  peer: string | undefined,
  digest?: string,
): SeatView {
  const { record, links } = session
  const decided = verdictOf(record)?.run
  if (peer === record.self) {
    const accepted = digest !== undefined && record.accepted?.terms === digest
    return {
      ...participant,
      joined: true,
      online: true,
      accepted,
      durable: true,
      informed: decided !== undefined,
    }
  }
  const [link, presence] = peer === undefined ? [] : [links.to(peer), record.presence[peer]]
  return {
    ...participant,
    joined: peer !== undefined && !(record.role === 'organiser' && record.claims[peer]?.state === 'leaving'),
    online: link !== undefined,
    accepted: digest !== undefined && presence?.accepted === digest,
    durable: presence?.durable ?? true,
    informed: decided !== undefined && presence?.holds === decided,
    route: link?.route,
    attempts: link || peer === undefined ? undefined : links.attempts(peer),
  }
}

function hostingOf(record: OrganiserRecord, reach: Reach): PlanView['hosting'] {
  const { id, secret, self, source, announce, autoAdmit, claims } = record
  const invitation = formatInvitation({ plan: id, secret, host: self, ...reach })
  const requests = Object.entries(claims)
    .filter(([, { state }]) => state === 'asking')
    .map(([peer, { seat, name, organization, invited }]) => ({ peer, seat, name, organization, invited }))
  return { source, invitation, announce, autoAdmit, requests }
}

export function preferencesOf(
  { preferences, terms, me }: SessionRecord,
  defaults: () => Preferences,
): Preferences {
  if (!preferences || !terms) return preferences ?? defaults()
  return { ...preferences, pairs: preferences.pairs.filter((pair) => pairApplies(pair, terms.plan, me)) }
}

export function viewOf(session: Session, reach: Reach, defaults: () => Preferences): PlanView {
  const { record, phase } = session
  const { id, role, me, createdAt, terms, runs } = record
  const { run } = session.runner
  const digest = digestOf(record)
  const result = verdictOf(record)?.result
  const seats =
    record.role === 'guest' && !terms
      ? [seatView(session, record.organiser, record.host)]
      : (terms?.plan.participants ?? []).map((each, party) =>
          seatView(session, each, terms?.seats[party]?.peer, digest),
        )
  const organiser = record.role === 'guest' ? record.organiser.id : me
  const organiserName = role === 'guest' ? seats.find((seat) => seat.id === organiser)?.name : 'You'
  return {
    id,
    title: record.role === 'guest' ? (terms?.plan.title ?? record.title) : record.terms.plan.title,
    role,
    phase,
    me,
    organiser,
    createdAt,
    plan: terms?.plan,
    seats,
    safetyWords: terms && isWhole(terms) ? safetyWords(id, terms) : undefined,
    terms: digest,
    change: record.change,
    preferences: preferencesOf(record, defaults),
    answered: record.preferences !== undefined,
    runs,
    progress: run?.progress,
    stopping: run?.stopping ?? false,
    result,
    // Once a new run is prepared, others may already hold its times.
    earlier: result || record.prepared ? undefined : agreedIn(record),
    problem: record.closed
      ? closingOf(record.closed, organiserName ?? 'The organiser')
      : session.alarm.problem,
    hosting: record.role === 'organiser' ? hostingOf(record, reach) : undefined,
  }
}
