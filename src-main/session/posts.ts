/** The records that a participant should have on the board. Whatever differs from them is written again. */
import { boardName } from '../board/charter.ts'
import { same } from './digest.ts'
import { namesFor } from './names.ts'
import { GRACE_MS, lastDay } from './outcomes.ts'
import type { Contents, Post } from './records/contents.ts'
import { MAX_ADDRESSES, slotName, type Entry, type EntryOf } from './records/entries.ts'
import { passOfClaim } from './roster.ts'
import { lastEdition } from './sending.ts'
import type { OrganiserRecord, SessionRecord } from './stored/record.ts'
import type { Situation, Survey } from './survey.ts'
import { ledgerKey, recipientsOf } from './turnout.ts'
import { runsRelease3 } from './records/release-2.ts'

/** The removed who are still told so. */
const REMOVALS = 32

/** The charter comes last, since it can shut out someone who should first read why. */
function organisersPosts(record: OrganiserRecord): Post[] {
  const { id, key, links, terms, names, salt } = record
  const { plan, organiser } = terms
  const doors = links.map(({ secret, seat }): Post => {
    const own =
      plan.hideGuests && seat !== undefined ? namesFor(seat, plan, organiser, salt, names) : undefined
    return { entry: { kind: 'door', key, names: own }, secret }
  })
  const removals = terms.dismissed
    .filter(({ why }) => why === 'removed')
    .slice(-REMOVALS)
    .map(({ peer, ticket }): Post => ({
      entry: { kind: 'removal', peer, ticket },
      secret: key,
      reader: peer,
    }))
  const charter = {
    name: boardName(id),
    passes: terms.passes.map(({ pass }) => pass),
    members: [
      ...terms.seats.filter((peer) => peer !== null),
      ...terms.asking.filter((peer) => !terms.seats.includes(peer) && !terms.barred.includes(peer)),
    ],
    // Rounded up, so that a keeper does not learn the plan's dates.
    expires: Math.ceil(lastDay(record) / GRACE_MS + 1) * GRACE_MS,
  }
  return [...removals, ...doors, { entry: { kind: 'terms', terms }, secret: key }, { charter }]
}

function claimOf(record: SessionRecord, contents: Contents, { terms }: Survey): EntryOf<'claim'> {
  const { ticket, me: seat, keys } = record
  const claim = { kind: 'claim', ticket, seat, key: keys.public } as const
  if (record.role === 'organiser') return claim
  const { added, farewell, links } = record
  const posted = contents.of(record.self, 'claim')?.entry
  // The claim stays as it is for as long as it can, since its place on the board may decide who gets the seat.
  const proofs = [...(posted?.proof ? [posted.proof] : []), ...links.map(({ proof }) => proof).reverse()]
  const proof = proofs.find((each) => passOfClaim(terms, { proof: each, seat, added })) ?? proofs.at(0)
  const who = added === undefined || terms.plan.hideGuests ? undefined : record.who
  return { ...claim, proof, added, who, left: farewell }
}

/**
 * The answer that should be on the board for a Send that no longer covers the plan. Mostly that is none, since the
 * holders see for themselves that it has lapsed. Where only its sender can tell, it is posted again for no holders.
 */
function lapsedAnswer(
  { ticket, standing, sends }: SessionRecord,
  { voter }: Survey,
): EntryOf<'answer'> | undefined {
  if (!standing) return sends.length > 0 ? { kind: 'answer', ticket } : undefined
  if (!voter?.sent || voter.standing === 'lapsed' || voter.standing === 'spent') return undefined
  return {
    kind: 'answer',
    ticket,
    sent: { ...voter.sent, holders: [], volunteer: false, sealedTo: undefined },
  }
}

/** Undefined where the answer on the board should stay as it is. */
export function answerOf(record: SessionRecord, survey: Survey, me: string): EntryOf<'answer'> | undefined {
  const { send, roster, places } = survey
  const { ticket } = record
  if (!send) return lapsedAnswer(record, survey)
  const { scope, holders, volunteer, withdraws } = send
  const keeps = volunteer || places.some((place) => place?.id === me)
  const sealedTo = keeps || !send.sealedTo ? undefined : recipientsOf(roster)
  const { edition } = lastEdition(send)
  return {
    kind: 'answer',
    ticket,
    sent: { send: send.id, edition, scope, holders, volunteer, sealedTo, withdraws },
  }
}

function statusOf(
  { record, own }: Situation,
  { voter, voters, terms, running }: Survey,
  unreadable: string[],
): EntryOf<'status'> {
  const { ticket, ledger, fault, decided } = record
  // Others need one's addresses to compute together, and an organiser who keeps the board to call one back.
  const dialled = record.role === 'organiser' || voter?.role || (!terms.keeper && !terms.plan.hideGuests)
  return {
    kind: 'status',
    ticket,
    addresses: dialled ? own.addresses.slice(0, MAX_ADDRESSES) : [],
    durable: own.durable,
    read: decided?.at(-1)?.number,
    running: own.running,
    stop: own.stop === running ? own.stop : undefined,
    fault: fault?.slice(0, 2000),
    uses: voters.flatMap(({ peer = '', sent }) => {
      const use = sent && ledger[ledgerKey(peer, sent.send)]
      return use ? { peer, send: sent.send, ...use } : []
    }),
    unreadable,
  }
}

function isPosted(post: Post, contents: Contents, self: string): boolean {
  if ('charter' in post) return same(post.charter, contents.charter)
  const { entry, secret } = post
  if (entry.kind === 'status' && !runsRelease3(contents, self)) return false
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

/** All but those with something sealed in them, which take time to make. `unreadable` names answers by their record. */
export function postsDue(situation: Situation, survey: Survey, unreadable: string[]): Post[] {
  const { record, contents } = situation
  const { key, ticket, self, me, closed, prepared } = record
  if (!key || me === '') return []
  const entries: Entry[] = []
  if (!closed || (record.role === 'guest' && record.farewell)) entries.push(claimOf(record, contents, survey))
  if (!closed) {
    const { send, offer, terms } = survey
    if (send && offer !== undefined)
      entries.push({
        kind: 'offer',
        ticket,
        vacancy: terms.vacancy,
        group: terms.plan.hideGuests ? offer : '',
      })
    const answer = answerOf(record, survey, me)
    if (answer && !answer.sent?.sealedTo) entries.push(answer)
    if (prepared) entries.push(prepared.part)
    entries.push(statusOf(situation, survey, unreadable))
  }
  const own = entries.map((entry): Post => ({ entry, secret: key }))
  // The organiser's key is on the board before anyone can read that there is a plan.
  return [...own, ...(record.role === 'organiser' ? organisersPosts(record) : [])].filter(
    (post) => !isPosted(post, contents, self),
  )
}
