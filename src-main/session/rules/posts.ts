/** The records that a participant should have on the board. Whatever differs from them is written again. */
import { LIMITS } from '../../../shared/limits.ts'
import { boardName } from '../../board/charter.ts'
import type { Contents, Post } from '../model/contents.ts'
import { MAX_ADDRESSES, slotName, type Entry, type EntryOf } from '../model/entries.ts'
import type { Overview } from '../model/overview.ts'
import type { Situation } from '../model/situation.ts'
import type { OrganiserState, SessionState } from '../model/state.ts'
import { same } from '../records/digest.ts'
import { passOfClaim } from './admission.ts'
import { GRACE_MS, lastDay } from './ending.ts'
import { namesFor } from './names.ts'
import { answerOf } from './send/posting.ts'
import { ledgerKey } from './send/uses.ts'

/** The removed who are still told so. */
const REMOVALS = 32

/** The charter comes last, since it can shut out someone who should first read why. */
function organisersPosts(state: OrganiserState): Post[] {
  const { id, key, links, terms, names, salt } = state
  const { plan, organiser } = terms
  const doors = links.map(({ secret, seat }): Post => {
    const own =
      plan.hideGuests && seat !== undefined ? namesFor(seat, plan, organiser, salt, names) : undefined
    return { entry: { kind: 'door', key, names: own }, secret }
  })
  const removals = terms.dismissed
    .filter(({ why }) => why === 'removed')
    .slice(-REMOVALS)
    .map(({ peer, joinId }): Post => ({
      entry: { kind: 'removal', peer, joinId },
      secret: key,
      reader: peer,
    }))
  const waiting = [...(terms.newDevices ?? []).map(({ peer }) => peer), ...terms.asking].slice(
    0,
    LIMITS.participants,
  )
  const charter = {
    name: boardName(id),
    passes: terms.passes.map(({ pass }) => pass),
    members: [
      ...terms.seats.filter((peer) => peer !== null),
      ...(terms.trustees ?? []).map(({ peer }) => peer),
      ...[...new Set(waiting)].filter((peer) => !terms.seats.includes(peer) && !terms.barred.includes(peer)),
    ],
    // Rounded up, so that a keeper does not learn the plan's dates.
    expires: Math.ceil(lastDay(state) / GRACE_MS + 1) * GRACE_MS,
  }
  return [...removals, ...doors, { entry: { kind: 'terms', terms }, secret: key }, { charter }]
}

function claimOf(state: SessionState, contents: Contents, { terms }: Overview): EntryOf<'claim'> {
  const { joinId, me: seat, keys } = state
  const claim = { kind: 'claim', joinId, seat, key: keys.public } as const
  if (state.role === 'organiser') return claim
  const { added, leaveNotice, links } = state
  const posted = contents.of(state.self, 'claim')?.entry
  // The claim stays as it is for as long as it can, since its position on the board may decide who gets the seat.
  const proofs = [...(posted?.proof ? [posted.proof] : []), ...links.map(({ proof }) => proof).reverse()]
  const proof = proofs.find((each) => passOfClaim(terms, { proof: each, seat, added })) ?? proofs.at(0)
  const who = added === undefined || terms.plan.hideGuests ? undefined : state.who
  return {
    ...claim,
    proof,
    added,
    who,
    left: leaveNotice,
    newDevice: state.seatRequest.newDevice || undefined,
  }
}

/** The answers of which this app cannot read its share, by the ids of their records. */
interface Unreadable {
  missing: string[]
  spoilt: string[]
}

function statusOf(
  { state, own }: Situation,
  { runners, seats, terms, running }: Overview,
  { missing, spoilt }: Unreadable,
): EntryOf<'status'> {
  const { joinId, ledger, fault, decided } = state
  // Others need one's addresses to compute together, and an organiser who keeps the board to call one back.
  const isRunner = runners.some(({ peer }) => peer === state.self)
  const dialled = state.role === 'organiser' || isRunner || (!terms.keeper && !terms.plan.hideGuests)
  return {
    kind: 'status',
    joinId,
    addresses: dialled ? own.addresses.slice(0, MAX_ADDRESSES) : [],
    durable: own.durable,
    read: decided?.at(-1)?.number,
    running: own.running,
    stop: own.stop === running ? own.stop : undefined,
    fault: fault?.slice(0, 2000),
    uses: seats.flatMap(({ peer = '', sent }) => {
      const use = sent && ledger[ledgerKey(peer, sent.send)]
      return use ? { peer, send: sent.send, ...use } : []
    }),
    unreadable: [...missing, ...spoilt],
    missing: missing.length > 0 ? missing : undefined,
    declines: state.takesOpenPlace === false || own.neverHolds || undefined,
  }
}

function isPosted(post: Post, contents: Contents, self: string): boolean {
  if ('charter' in post) return same(post.charter, contents.charter)
  const { entry, secret } = post
  return contents
    .all(entry.kind)
    .some(
      (item) =>
        item.writer === self &&
        item.secret === secret &&
        slotName(item.entry) === slotName(entry) &&
        same(item.entry, entry),
    )
}

/** All but those with something sealed in them, which take time to make. */
export function postsDue(situation: Situation, overview: Overview, unreadable: Unreadable): Post[] {
  const { state, contents } = situation
  const { key, joinId, self, me, closed, prepared } = state
  if (!key || me === '') return []
  const entries: Entry[] = []
  const speaks = !closed && !overview.answeredElsewhere
  if (speaks || (state.role === 'guest' && state.leaveNotice))
    entries.push(claimOf(state, contents, overview))
  if (speaks) {
    const { send, openPlace, terms } = overview
    if (send && openPlace?.takes)
      entries.push({
        kind: 'offer',
        joinId,
        since: terms.since.offers,
        group: terms.plan.hideGuests ? openPlace.group : '',
      })
    const answer = answerOf(state, overview)
    if (answer && !answer.sent?.sealedTo) entries.push(answer)
    if (prepared) entries.push(prepared.part)
    entries.push(statusOf(situation, overview, unreadable))
  }
  const own = entries.map((entry): Post => ({ entry, secret: key }))
  // The organiser's key is on the board before anyone can read that there is a plan.
  return [...own, ...(state.role === 'organiser' ? organisersPosts(state) : [])].filter(
    (post) => !isPosted(post, contents, self),
  )
}
