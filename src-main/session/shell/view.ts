/** What a user is shown of a session, in the names that they know. */
import { pairApplies } from '../../../shared/answers.ts'
import type { RelayAccess } from '../../../shared/connection.ts'
import { withoutSecrets, type Preferences } from '../../../shared/preferences.ts'
import type { Holders, Hosting, PlanView, Result } from '../../../shared/views.ts'
import { formatInvitation, webInvitation } from '../../network/invitation.ts'
import { requestsOf } from '../organiser/admitting.ts'
import { personId } from '../names.ts'
import { sourceOf } from '../organiser/replanning.ts'
import { canGoAhead } from '../organiser/steering.ts'
import { agreementsOf, type Read } from '../outcomes.ts'
import { previewOf } from '../seating.ts'
import { canHold } from '../sending.ts'
import type { OrganiserRecord, SessionRecord } from '../stored/record.ts'
import { consentToken, type Survey } from '../survey.ts'
import { safetyWords } from '../terms.ts'
import { phaseOf, stayOf, waitOf } from '../waiting.ts'
import { problemOf, warningsOf } from './problems.ts'
import { glimpseOf, seatsOf } from './seats.ts'
import type { Session } from './session.ts'

export interface ViewFacts {
  /** What an invitation should say of where the plan is. */
  addresses: string[]
  relays: RelayAccess[]
  /** False if a relay is too old to serve the page that an https: link leads to. */
  hasPage: boolean
  defaults(): Preferences
  warnings: string[]
}

/** Without the wishes that a changed plan has outdated. */
export function preferencesOf(
  { preferences, names, me }: SessionRecord,
  survey: Survey | undefined,
  defaults: () => Preferences,
): Preferences {
  if (!preferences || !survey) return preferences ?? defaults()
  return {
    ...preferences,
    pairs: preferences.pairs.filter((pair) => pairApplies(pair, survey.shown, personId(names, me))),
  }
}

/** Titles may have changed since the verdict, and people may have been added. */
export function shownResult(
  { result, people, number }: Read,
  { role, me }: SessionRecord,
  survey: Survey | undefined,
): Result {
  const titled = <M extends { id: string; title: string }>(meeting: M): M => ({
    ...meeting,
    title: survey?.shown.meetings.find(({ id }) => id === meeting.id)?.title ?? meeting.title,
  })
  const hides = survey?.plan.hideGuests && role === 'guest'
  const later = (survey?.voters ?? []).flatMap(({ id }, index) =>
    people && !people.includes(id) && (!hides || id === me)
      ? (survey?.shown.participants[index].id ?? [])
      : [],
  )
  const skipped = [...new Set([...(result.skipped ?? []), ...later])]
  return {
    ...result,
    number,
    meetings: result.meetings.map(titled),
    nearest: result.nearest?.map(titled),
    skipped: skipped.length > 0 ? skipped : undefined,
  }
}

function holdersOf({ names, me }: SessionRecord, { places, voters, send }: Survey): Holders {
  const volunteers = voters.filter(({ id, role }) =>
    id === me ? send?.volunteer && role !== 'holder' : role === 'volunteer',
  )
  return {
    ids: places.flatMap((place) => (place ? personId(names, place.id) : [])),
    open: places.filter((place) => !place).length,
    volunteers: volunteers.map(({ id }) => personId(names, id)),
  }
}

function wordsOf({ id, host }: SessionRecord, { places, roster }: Survey): string[] | undefined {
  const known = places.filter((place) => place !== null)
  if (known.length < 2 || known.some(({ peer }) => !peer)) return undefined
  const peers = roster.members.map(({ peer }) =>
    peer === host || known.some((place) => place.peer === peer) ? (peer ?? null) : null,
  )
  return safetyWords(id, roster.plan, peers)
}

function hostingOf(
  record: OrganiserRecord,
  session: Session,
  survey: Survey,
  { addresses, relays, hasPage }: ViewFacts,
): Hosting {
  const { situation } = session.look()
  const links = record.links
    .filter(({ kind }) => kind === 'invitation')
    .map(({ secret, seat }) => {
      const invitation = formatInvitation({ plan: record.id, secret, host: record.self, addresses, relays })
      return {
        seat: seat && personId(record.names, seat),
        invitation: (hasPage && webInvitation(invitation)) || invitation,
      }
    })
  const own = links.flatMap(({ seat, invitation }) => (seat === undefined ? [] : { seat, invitation }))
  return {
    source: sourceOf(record),
    invitation: (links.find(({ seat }) => seat === undefined) ?? links[0]).invitation,
    invitations: survey.plan.hideGuests ? own : undefined,
    local: relays.length === 0,
    announce: record.announce,
    autoAdmit: record.terms.autoAdmit,
    requests: requestsOf(record, situation, survey).map(({ peer, seat, name, organization, invited }) => ({
      peer,
      seat,
      name,
      organization,
      invited,
    })),
    canGoAhead: !record.closed && canGoAhead(survey, situation.now),
  }
}

export function viewOf(session: Session, facts: ViewFacts): PlanView {
  const { record, access } = session
  const { situation, survey } = session.look()
  const { id, role, createdAt, names, inherited } = record
  const { run } = session.runs.runner
  const glimpse = role === 'guest' ? record.glimpse : undefined
  const phase = phaseOf(situation, survey)
  const result = phase === 'done' && survey?.current ? shownResult(survey.current, record, survey) : undefined
  const [last, before] = agreementsOf(record)
    .reverse()
    .map((each) => shownResult(each, record, survey))
  const keeper = record.terms?.keeper ? 'relay' : 'organiser'
  const reached = access.reached || (role === 'organiser' && keeper === 'organiser')
  const { relays = [], host = [] } = access.attempts
  const [token, [oldToken, meant]] = [survey && consentToken(survey), inherited?.terms ?? []]
  const unsent = session.sealing || !situation.delivered
  return {
    id,
    title: survey?.shown.title ?? glimpse?.title ?? 'Invitation',
    role,
    phase,
    me: personId(names, record.me),
    organiser: record.terms?.organiser ?? glimpse?.organiser.id ?? '',
    createdAt,
    plan: survey?.shown,
    choice:
      record.role === 'guest' && record.me === '' && survey
        ? previewOf(record, survey, situation.now)
        : undefined,
    seats: survey ? seatsOf(session, survey) : glimpseOf(session),
    holders: survey ? holdersOf(record, survey) : { ids: [], open: 0, volunteers: [] },
    board: {
      keeper,
      reached,
      attempts:
        reached || !(access.attempts.relays ?? access.attempts.host) ? undefined : [...relays, ...host],
    },
    safetyWords: survey && wordsOf(record, survey),
    terms: token === meant ? oldToken : token,
    change: result?.status === 'scheduled' && survey?.current?.counted ? undefined : survey?.change,
    preferences: withoutSecrets(preferencesOf(record, survey, facts.defaults)),
    answered: record.preferences !== undefined,
    sent: survey?.send !== undefined,
    canHold: survey !== undefined && canHold(survey, record.me),
    stay: session.atRest ? undefined : stayOf(situation, survey, unsent),
    waitsFor: phase === 'solving' ? undefined : waitOf(situation, survey, reached),
    runs: record.runs,
    uses: record.standing ? (record.sends.at(-1)?.used.results ?? 0) : 0,
    progress: run?.progress,
    stopping:
      phase === 'solving' &&
      (run?.stopping ??
        survey?.voters.some(({ status }) => status?.stop === survey.running && status?.stop) ??
        false),
    result,
    earlier: result?.status === 'scheduled' ? undefined : last,
    replaced: result?.status === 'scheduled' ? before : undefined,
    problem: problemOf(session),
    warnings: [...facts.warnings, ...warningsOf(session)],
    hosting: record.role === 'organiser' && survey ? hostingOf(record, session, survey, facts) : undefined,
  }
}
