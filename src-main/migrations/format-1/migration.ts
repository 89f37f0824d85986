/** What becomes of a plan that release 1.0 stored. Results keep their times and calendar ids. */
import { plannedHolders } from '../../../shared/privacy/holders.ts'
import { answersDigest } from '../../session/rules/call.ts'
import { scopeOf } from '../../session/rules/consent.ts'
import { hash, newToken } from '../../session/records/digest.ts'
import { newLink, relinked } from '../../session/rules/organiser/links.ts'
import { firstTerms, isPast } from '../../session/rules/organiser/revising.ts'
import { newBoardKey } from '../../session/records/keys.ts'
import { linkOf } from '../../session/rules/seating.ts'
import { consentToken } from '../../session/rules/overview.ts'
import { MAX_DISMISSED, planDigest, seatOf, type Terms } from '../../session/model/terms.ts'
import { newState } from '../../session/rules/new-state.ts'
import type { Old, OldTerms, OldVerdict } from './format.ts'
import {
  type CommonState,
  type GuestState,
  type OrganiserState,
  type SessionState,
} from '../../session/model/state.ts'
import type { Outcome } from '../../session/model/outcome.ts'
import { RELEASE_1_SEND } from './leftovers.ts'

/** What releases 2 and 3 told a 1.0 app. It took its acceptance back on that, which is given again here. */
const UPDATE_NOTICE = 'This plan now needs a newer Tacit. Update yours, and it goes on from where it is.'

function digestOf(id: string, { plan, seats, revision }: OldTerms): string {
  const roster = hash(
    'roster',
    id,
    planDigest(plan),
    seats.map((seat) => seat?.peer ?? null),
  )
  return hash(
    'terms',
    roster,
    revision,
    seats.map((seat) => seat?.edition ?? null),
  )
}

/** A claim's join id was known to its guest and the organiser alone, so it becomes the secret of a link. The board gets this. */
const publicJoinId = (joinId: string): string => hash('ticket', joinId).slice(0, 32)

/** A guest and the organiser come to the same round and epoch without a word, if they had the same revision. */
function termsOf({ plan, seats, revision }: OldTerms, organiser: string, createdAt: number): Terms {
  const peers = seats.map((seat) => seat?.peer ?? null)
  const terms = firstTerms(plan, organiser, peers, plannedHolders(plan, organiser).ids)
  return { ...terms, revision, round: revision, epoch: revision, timeless: isPast(plan, createdAt) }
}

type Carried = Pick<SessionState, 'sends' | 'sendStands' | 'change' | 'decided' | 'release1'>

function carried(old: Old, oldTerms: OldTerms, terms: Terms): Carried {
  const { id, me, self, frozen, accepted, change, prepared, decided, runs } = old
  const { plan, seats } = oldTerms
  const digest = digestOf(id, oldTerms)
  const answers = answersDigest(seats.flatMap((seat) => (seat ? { ...seat, send: RELEASE_1_SEND } : [])))
  const outcomeOf = (verdict: OldVerdict): Outcome => ({
    number: verdict.revision,
    round: verdict.terms === digest ? verdict.revision : -1,
    answers,
    counted: true,
    result: verdict.result,
  })
  const holders = terms.holders.map((seat) => ({
    id: seat ?? '',
    peer: seatOf(terms, seat ?? '') ?? undefined,
  }))
  const scope = scopeOf(plan, terms.epoch)
  const stood =
    frozen?.plan === planDigest(plan) && (accepted?.terms === digest || change?.includes(UPDATE_NOTICE))
  // Holders' answers are as safe as before. Anyone else's would now be sealed one by one, which they never agreed to.
  const sendStands = Boolean(stood) && terms.holders.includes(me)
  const edition = seats.find((seat) => seat?.peer === self)?.edition ?? 0
  const used = { runs: runs - (accepted?.runsBefore ?? runs), results: 0 }
  const peers = Object.entries(old.presence).map(([peer, each]) => [
    peer,
    {
      addresses: each.addresses,
      accepted: each.accepted === digest,
      informed: decided !== undefined && each.holds === decided.run,
    },
  ])
  const asked =
    'Tacit now leaves your answers with the holders, so that you need not be online. Read who can learn what, and send again.'
  return {
    sends:
      sendStands && frozen
        ? [
            {
              id: RELEASE_1_SEND,
              plan,
              scope,
              holders,
              volunteer: false,
              editions: [{ edition, answers: frozen.answers }],
              agreed: frozen.agreed,
              used,
            },
          ]
        : [],
    sendStands,
    change: sendStands ? undefined : stood ? asked : change,
    decided: decided && [outcomeOf(decided)],
    release1: {
      terms: [digest, consentToken({ plan, scope, places: holders })],
      peers: Object.fromEntries(peers),
      requests: [],
      unseen:
        old.role === 'guest' && prepared ? { run: prepared.run, outcome: outcomeOf(prepared) } : undefined,
    },
  }
}

function shared(old: Old): Omit<CommonState, 'host'> {
  const { id, createdAt, self, me, relays, preferences, runs, closed } = old
  return { ...newState(), id, createdAt, self, me, relays, preferences, runs, closed }
}

function organiserFrom(old: Extract<Old, { role: 'organiser' }>): OrganiserState {
  const { self, me, source, announce, autoAdmit, secret, closed, decided } = old
  const first = termsOf(old.terms, me, old.createdAt)
  const kept = carried(old, old.terms, first)
  const claims = Object.entries(old.claims).map(([peer, claim]) => ({ peer, ...claim }))
  const dismissed = claims.flatMap(({ peer, joinId, state }) =>
    state === 'asking' || state === 'seated'
      ? []
      : { peer, joinId: publicJoinId(joinId), why: state === 'leaving' ? ('left' as const) : state },
  )
  const barred = claims.filter(
    ({ unwelcome, state }) => unwelcome || state === 'refused' || state === 'removed',
  )
  const requests = claims
    .filter(({ state }) => state === 'asking')
    .map(({ peer, joinId, seat, name, organization, invited }) => ({
      peer,
      joinId: publicJoinId(joinId),
      seat,
      name,
      organization,
      invited,
    }))
  const known = claims.filter(({ state }) => state === 'seated' || state === 'asking').slice(0, 96)
  return relinked({
    ...shared(old),
    ...kept,
    release1: kept.release1 && { ...kept.release1, requests },
    role: 'organiser',
    host: self,
    key: newBoardKey(),
    salt: newToken(),
    terms: {
      ...first,
      seats: first.seats.map((peer) => (dismissed.some((each) => each.peer === peer) ? null : peer)),
      autoAdmit,
      dismissed: dismissed.slice(-MAX_DISMISSED),
      barred: barred.map(({ peer }) => peer).slice(-MAX_DISMISSED),
      cancelled: closed !== undefined,
      decidedRun: decided?.run,
    },
    source,
    links: [
      newLink('invitation', undefined, secret),
      ...known.map(({ seat, joinId }) => newLink('inherited', seat, joinId)),
    ],
    announce,
    added: [],
  })
}

function guestFrom(old: Extract<Old, { role: 'guest' }>): GuestState {
  const { id, self, host, hostAddresses, title, organiser, secret, claim, leaveNotice } = old
  const terms = old.terms && termsOf(old.terms, organiser.id, old.createdAt)
  return {
    ...shared(old),
    ...(old.terms && terms && carried(old, old.terms, terms)),
    role: 'guest',
    host,
    joinId: publicJoinId(claim.joinId),
    terms,
    release1Preview: { title, organiser },
    hostAddresses,
    links: [...(secret ? [secret] : []), claim.joinId].map((each) => linkOf(each, { id, host }, self)),
    seatRequest: { settled: true },
    who: { name: claim.name, organization: claim.organization },
    leaveNotice,
  }
}

/** It makes keys, so what it returns must be stored before it is used. */
export function migrated(old: Old): SessionState {
  return old.role === 'organiser' ? organiserFrom(old) : guestFrom(old)
}
