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
import type { OrganiserState, SessionState } from '../stored/state.ts'
import { consentToken, type Overview } from '../overview.ts'
import { safetyWords } from '../terms.ts'
import { phaseOf, stayOf, waitOf } from '../waiting.ts'
import { problemOf, warningsOf } from './problems.ts'
import { glimpseOf, seatsOf } from './seats.ts'
import type { Session } from '../shell/session.ts'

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
  { preferences, names, me }: SessionState,
  overview: Overview | undefined,
  defaults: () => Preferences,
): Preferences {
  if (!preferences || !overview) return preferences ?? defaults()
  return {
    ...preferences,
    pairs: preferences.pairs.filter((pair) => pairApplies(pair, overview.shown, personId(names, me))),
  }
}

/** Titles may have changed since the verdict, and people may have been added. */
export function shownResult(
  { result, people, number }: Read,
  { role, me }: SessionState,
  overview: Overview | undefined,
): Result {
  const titled = <M extends { id: string; title: string }>(meeting: M): M => ({
    ...meeting,
    title: overview?.shown.meetings.find(({ id }) => id === meeting.id)?.title ?? meeting.title,
  })
  const hides = overview?.plan.hideGuests && role === 'guest'
  const later = (overview?.seats ?? []).flatMap(({ id }, index) =>
    people && !people.includes(id) && (!hides || id === me)
      ? (overview?.shown.participants[index].id ?? [])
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

function holdersOf({ names, me }: SessionState, { places, seats, send }: Overview): Holders {
  const volunteers = seats.filter(({ id, role }) =>
    id === me ? send?.volunteer && role !== 'holder' : role === 'volunteer',
  )
  return {
    ids: places.flatMap((place) => (place ? personId(names, place.id) : [])),
    open: places.filter((place) => !place).length,
    volunteers: volunteers.map(({ id }) => personId(names, id)),
  }
}

function wordsOf({ id, host }: SessionState, { places, roster }: Overview): string[] | undefined {
  const known = places.filter((place) => place !== null)
  if (known.length < 2 || known.some(({ peer }) => !peer)) return undefined
  const peers = roster.seats.map(({ peer }) =>
    peer === host || known.some((place) => place.peer === peer) ? (peer ?? null) : null,
  )
  return safetyWords(id, roster.plan, peers)
}

function hostingOf(
  state: OrganiserState,
  session: Session,
  overview: Overview,
  { addresses, relays, hasPage }: ViewFacts,
): Hosting {
  const { situation } = session.look()
  const links = state.links
    .filter(({ kind }) => kind === 'invitation')
    .map(({ secret, seat }) => {
      const invitation = formatInvitation({ plan: state.id, secret, host: state.self, addresses, relays })
      return {
        seat: seat && personId(state.names, seat),
        invitation: (hasPage && webInvitation(invitation)) || invitation,
      }
    })
  const own = links.flatMap(({ seat, invitation }) => (seat === undefined ? [] : { seat, invitation }))
  return {
    source: sourceOf(state),
    invitation: (links.find(({ seat }) => seat === undefined) ?? links[0]).invitation,
    invitations: overview.plan.hideGuests ? own : undefined,
    local: relays.length === 0,
    announce: state.announce,
    autoAdmit: state.terms.autoAdmit,
    requests: requestsOf(state, situation, overview).map(({ peer, seat, name, organization, invited }) => ({
      peer,
      seat,
      name,
      organization,
      invited,
    })),
    canGoAhead: !state.closed && canGoAhead(overview, situation.now),
  }
}

export function viewOf(session: Session, facts: ViewFacts): PlanView {
  const { state, access } = session
  const { situation, overview } = session.look()
  const { id, role, createdAt, names, release1 } = state
  const { run } = session.runs.runner
  const release1Preview = role === 'guest' ? state.release1Preview : undefined
  const phase = phaseOf(situation, overview)
  const result =
    phase === 'done' && overview?.current ? shownResult(overview.current, state, overview) : undefined
  const [last, before] = agreementsOf(state)
    .reverse()
    .map((each) => shownResult(each, state, overview))
  const keeper = state.terms?.keeper ? 'relay' : 'organiser'
  const reached = access.reached || (role === 'organiser' && keeper === 'organiser')
  const { relays = [], host = [] } = access.attempts
  const token = overview && consentToken(overview)
  const [oldToken, meant] = release1?.terms ?? []
  const unsent = session.sealing || !situation.delivered
  return {
    id,
    title: overview?.shown.title ?? release1Preview?.title ?? 'Invitation',
    role,
    phase,
    me: personId(names, state.me),
    organiser: state.terms?.organiser ?? release1Preview?.organiser.id ?? '',
    createdAt,
    plan: overview?.shown,
    choice:
      state.role === 'guest' && state.me === '' && overview
        ? previewOf(state, overview, situation.now)
        : undefined,
    seats: overview ? seatsOf(session, overview) : glimpseOf(session),
    holders: overview ? holdersOf(state, overview) : { ids: [], open: 0, volunteers: [] },
    board: {
      keeper,
      reached,
      attempts:
        reached || !(access.attempts.relays ?? access.attempts.host) ? undefined : [...relays, ...host],
    },
    safetyWords: overview && wordsOf(state, overview),
    terms: token === meant ? oldToken : token,
    change: result?.status === 'scheduled' && overview?.current?.counted ? undefined : overview?.change,
    preferences: withoutSecrets(preferencesOf(state, overview, facts.defaults)),
    answered: state.preferences !== undefined,
    sent: overview?.send !== undefined,
    canHold: overview !== undefined && canHold(overview, state.me),
    stay: session.atRest ? undefined : stayOf(situation, overview, unsent),
    waitsFor: phase === 'solving' ? undefined : waitOf(situation, overview, reached),
    runs: state.runs,
    uses: state.sendStands ? (state.sends.at(-1)?.used.results ?? 0) : 0,
    progress: run?.progress,
    stopping:
      phase === 'solving' &&
      (run?.stopping ??
        overview?.seats.some(({ status }) => status?.stop === overview.running && status?.stop) ??
        false),
    result,
    earlier: result?.status === 'scheduled' ? undefined : last,
    replaced: result?.status === 'scheduled' ? before : undefined,
    problem: problemOf(session),
    warnings: [...facts.warnings, ...warningsOf(session)],
    hosting: state.role === 'organiser' && overview ? hostingOf(state, session, overview, facts) : undefined,
  }
}
