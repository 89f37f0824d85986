/** What becomes of a plan that release 1.0 stored. Results keep their times and calendar ids. */
import { chooseHolders } from '../../../shared/privacy/holders.ts'
import type { Outcome } from '../../session/model/outcome.ts'
import { CARRIED_SEND } from '../../session/model/send.ts'
import type { CommonState, GuestState, OrganiserState, SessionState } from '../../session/model/state.ts'
import { holderIds, MAX_DISMISSED, seatOf, type Terms } from '../../session/model/terms.ts'
import { hash, newToken } from '../../session/records/digest.ts'
import { newBoardKey } from '../../session/records/keys.ts'
import { planDigest } from '../../session/records/safety-words.ts'
import { answersDigest } from '../../session/rules/call.ts'
import { linkOf } from '../../session/rules/guest.ts'
import { newState } from '../../session/rules/new-state.ts'
import { newLink, relinked } from '../../session/rules/organiser/links.ts'
import { firstTerms, isPast } from '../../session/rules/organiser/revising.ts'
import { scopeOf } from '../../session/rules/send/consent.ts'
import type { Old, OldTerms, OldVerdict } from './format.ts'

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

/** A claim's ticket was known to its guest and the organiser alone, so it becomes the secret of a link. The board gets this. */
const publicJoinId = (ticket: string): string => hash('ticket', ticket).slice(0, 32)

/** A guest and the organiser come to the same terms without a word, if they had the same revision. */
function termsOf({ plan, seats, revision }: OldTerms, organiser: string, createdAt: number): Terms {
  const { participants, protocol } = plan
  const peers = seats.map((seat) => seat?.peer ?? null)
  const held = protocol === 'psyncbb' ? [...participants.keys()] : chooseHolders(participants, 3)
  const holders = held.map((index) => ({ id: participants[index].id }))
  return {
    ...firstTerms(plan, organiser, peers, holders),
    revision,
    since: { results: revision, sends: revision, offers: 0 },
    timeless: isPast(plan, createdAt),
  }
}

type Carried = Pick<SessionState, 'sends' | 'sendStands' | 'change' | 'decided' | 'beforeBoard'>

function carried(old: Old, oldTerms: OldTerms, terms: Terms): Carried {
  const { id, me, self, frozen, accepted, change, prepared, decided, runs } = old
  const { plan, seats } = oldTerms
  const digest = digestOf(id, oldTerms)
  const outcomeOf = (verdict: OldVerdict): Outcome => ({
    number: verdict.revision,
    since: verdict.terms === digest ? verdict.revision : -1,
    answers: answersDigest(seats.flatMap((seat) => (seat ? { ...seat, send: CARRIED_SEND } : []))),
    counted: true,
    result: verdict.result,
  })
  const holders = holderIds(terms).map((id) => ({ id, peer: seatOf(terms, id) ?? undefined }))
  const scope = scopeOf(plan, terms.since.sends)
  const stood =
    frozen?.plan === planDigest(plan) && (accepted?.terms === digest || change?.includes(UPDATE_NOTICE))
  // Holders' answers are as safe as before. Anyone else's would now be sealed one by one, which they never agreed to.
  const sendStands = Boolean(stood) && holderIds(terms).includes(me)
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
              id: CARRIED_SEND,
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
    beforeBoard: {
      peers: Object.fromEntries(peers),
      unseen:
        old.role === 'guest' && prepared ? { run: prepared.run, outcome: outcomeOf(prepared) } : undefined,
    },
  }
}

function shared(old: Old): Omit<CommonState, 'organiserPeer'> {
  const { id, createdAt, self, me, relays, preferences, runs, closed } = old
  return { ...newState(), id, createdAt, self, me, relays, preferences, runs, closed }
}

function organiserFrom(old: Extract<Old, { role: 'organiser' }>): OrganiserState {
  const { self, me, source, announce, autoAdmit, secret, closed, decided } = old
  const first = termsOf(old.terms, me, old.createdAt)
  const kept = carried(old, old.terms, first)
  const claims = Object.entries(old.claims).map(([peer, claim]) => ({ peer, ...claim }))
  const dismissed = claims.flatMap(({ peer, ticket, state }) =>
    state === 'asking' || state === 'seated'
      ? []
      : { peer, joinId: publicJoinId(ticket), why: state === 'leaving' ? ('left' as const) : state },
  )
  const barred = claims.filter(
    ({ unwelcome, state }) => unwelcome || state === 'refused' || state === 'removed',
  )
  const requests = claims
    .filter(({ state }) => state === 'asking')
    .map(({ peer, ticket, seat, name, organization, invited }) => ({
      peer,
      joinId: publicJoinId(ticket),
      seat,
      name,
      organization,
      invited,
    }))
  const known = claims.filter(({ state }) => state === 'seated' || state === 'asking').slice(0, 96)
  return relinked({
    ...shared(old),
    ...kept,
    beforeBoard: { peers: {}, ...kept.beforeBoard, requests },
    role: 'organiser',
    organiserPeer: self,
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
      ...known.map(({ seat, ticket }) => newLink('inherited', seat, ticket)),
    ],
    announce,
    added: [],
  })
}

function guestFrom(old: Extract<Old, { role: 'guest' }>): GuestState {
  const { id, self, host: organiserPeer, hostAddresses, title, organiser, secret, claim, farewell } = old
  const terms = old.terms && termsOf(old.terms, organiser.id, old.createdAt)
  const kept = old.terms && terms && carried(old, old.terms, terms)
  return {
    ...shared(old),
    ...kept,
    role: 'guest',
    organiserPeer,
    joinId: publicJoinId(claim.ticket),
    terms,
    beforeBoard: { peers: {}, ...kept?.beforeBoard, preview: { title, organiser } },
    organiserAddresses: hostAddresses,
    links: [...(secret ? [secret] : []), claim.ticket].map((each) =>
      linkOf(each, { id, organiserPeer }, self),
    ),
    seatRequest: { settled: true },
    who: { name: claim.name, organization: claim.organization },
    leaveNotice: farewell,
  }
}

/** It makes keys, so what it returns must be stored before it is used. */
export function migrated(old: Old): SessionState {
  return old.role === 'organiser' ? organiserFrom(old) : guestFrom(old)
}
