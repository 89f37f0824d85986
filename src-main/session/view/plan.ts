/** What a user is shown of a session, in the names that they know. */
import { pairApplies } from '../../../shared/answers/answers.ts'
import { withoutSecrets, type Preferences } from '../../../shared/answers/preferences.ts'
import type { Holders, PlanView, Result } from '../../../shared/api/views.ts'
import { hostnameOfTrustee } from '../../network/trustees.ts'
import type { Read } from '../model/outcome.ts'
import type { Overview } from '../model/overview.ts'
import type { Situation } from '../model/situation.ts'
import { isOnlyLooking, type SessionState } from '../model/state.ts'
import { trusteeIn } from '../model/terms.ts'
import { safetyWords } from '../records/safety-words.ts'
import { guestMailOf } from '../rules/mail-choices.ts'
import { personId } from '../rules/names.ts'
import { awaitsTimes } from '../rules/new-device.ts'
import { agreementsOf } from '../rules/outcomes.ts'
import { previewOf } from '../rules/seating.ts'
import { consentToken } from '../rules/send/consent.ts'
import { canHold, standingSend } from '../rules/send/making.ts'
import { isChecked } from '../rules/trustees.ts'
import { hostingOf } from './hosting.ts'
import { problemOf } from './problems.ts'
import { seatsBeforeBoard, seatsOf } from './seats.ts'
import type { Snapshot, ViewFacts } from './snapshot.ts'
import { phaseOf, stayOf, waitOf } from './waiting.ts'
import { resultsLeft, warningsOf } from './warnings.ts'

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
  { result, people, number, passedOn }: Read,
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
    passedOn: passedOn && true,
    meetings: result.meetings.map(titled),
    nearest: result.nearest?.map(titled),
    skipped: skipped.length > 0 ? skipped : undefined,
  }
}

function holdersOf({ state, present }: Situation, { terms, places, seats, send }: Overview): Holders {
  const { names, me } = state
  const volunteers = seats.filter(({ id, role }) =>
    id === me ? send?.volunteer && role !== 'holder' : role === 'volunteer',
  )
  const filled = places.filter((place) => place !== null)
  const sealedTo = filled.filter(({ peer = '' }) => send?.sealedTo?.includes(peer) ?? true)
  return {
    ids: places.flatMap((place) => (place && !trusteeIn(terms, place.id) ? personId(names, place.id) : [])),
    ...(terms.trustees && {
      trustees: terms.trustees.map((trustee) => ({
        id: trustee.peer,
        name: trustee.name,
        host: hostnameOfTrustee(trustee.address),
        checked: isChecked(state, trustee),
        online: present.includes(trustee.peer),
      })),
    }),
    open: places.filter((place) => !place).length,
    volunteers: volunteers.map(({ id }) => personId(names, id)),
    ...(sealedTo.length < filled.length && { sealedTo: sealedTo.map(({ id }) => personId(names, id)) }),
  }
}

function wordsOf({ id, organiserPeer }: SessionState, { places, roster }: Overview): string[] | undefined {
  const known = places.filter((place) => place !== null)
  if (known.length < 2 || known.some(({ peer }) => !peer)) return undefined
  const peers = roster.seats.map(({ peer }) =>
    peer === organiserPeer || known.some((place) => place.peer === peer) ? (peer ?? null) : null,
  )
  return safetyWords(id, roster.plan, [...peers, ...roster.trustees.map((trustee) => trustee.id)])
}

export function viewOf(snapshot: Snapshot, facts: ViewFacts): PlanView {
  const { situation, overview, run, attempts } = snapshot
  const { state } = situation
  const { id, role, createdAt, names } = state
  const preview = state.beforeBoard?.preview
  const phase = phaseOf(situation, overview)
  const result =
    phase === 'done' && overview?.current ? shownResult(overview.current, state, overview) : undefined
  const [last, before] = agreementsOf(state)
    .reverse()
    .map((each) => shownResult(each, state, overview))
  const keeper = state.terms?.keeper ? 'relay' : 'organiser'
  const { reached } = situation.keeper
  const tried = attempts.relays ?? attempts.organiser
  const unsent = snapshot.sealing || !situation.delivered
  const warnings = [...facts.warnings, ...warningsOf(snapshot)]
  const { neverHolds } = situation.own
  const openPlace = neverHolds ? undefined : overview?.openPlace
  return {
    id,
    title: overview?.shown.title ?? preview?.title ?? 'Invitation',
    role,
    phase,
    me: personId(names, state.me),
    organiser: state.terms?.organiser ?? preview?.organiser.id ?? '',
    createdAt,
    plan: overview?.shown,
    choice:
      state.role === 'guest' && state.me === '' && overview
        ? previewOf(state, overview, situation.now)
        : undefined,
    seats: overview ? seatsOf(snapshot, overview) : seatsBeforeBoard(snapshot),
    holders: overview ? holdersOf(situation, overview) : { ids: [], open: 0, volunteers: [] },
    board: {
      keeper,
      reached,
      attempts: reached || !tried ? undefined : [...(attempts.relays ?? []), ...(attempts.organiser ?? [])],
    },
    safetyWords: overview && wordsOf(state, overview),
    terms: overview && consentToken(overview),
    change: result?.status === 'scheduled' && overview?.current?.counted ? undefined : overview?.change,
    preferences: withoutSecrets(preferencesOf(state, overview, facts.defaults)),
    answered: state.preferences !== undefined,
    sent: overview?.send !== undefined,
    answeredElsewhere: overview?.answeredElsewhere || undefined,
    takesOpenPlace: openPlace && !openPlace.offered ? openPlace.takes : undefined,
    canHold: overview !== undefined && !neverHolds && canHold(overview, state.me),
    stay: snapshot.atRest ? undefined : stayOf(situation, overview, unsent),
    waitsFor: phase === 'solving' ? undefined : waitOf(situation, overview),
    runs: state.runs,
    uses: standingSend(state)?.used.results ?? 0,
    resultsLeft: overview && resultsLeft(overview),
    progress: run?.progress,
    stopping:
      phase === 'solving' &&
      (run?.stopping ??
        overview?.seats.some(({ status }) => status?.stop === overview.running && status?.stop) ??
        false),
    result,
    earlier:
      result?.status === 'scheduled' || phase === 'knocking' || (overview && awaitsTimes(situation, overview))
        ? undefined
        : last,
    replaced: result?.status === 'scheduled' ? before : undefined,
    problem: problemOf(snapshot),
    warnings: warnings.map(({ message }) => message),
    warningDetails: warnings,
    mail: state.role === 'guest' && overview ? guestMailOf(state, overview) : undefined,
    onlyLooking: isOnlyLooking(state) || undefined,
    hosting:
      state.role === 'organiser' && overview ? hostingOf(state, situation, overview, facts) : undefined,
  }
}
