/**
 * Terms: all that the organiser has decided. With them and the guests' own records, anyone can work out who
 * sits where and whether a run is due, so the organiser's app need not be there.
 */
import { wordlist } from '@scure/bip39/wordlists/english.js'
import * as z from 'zod'
import { addressSchema, relayAccessSchema } from '../../../shared/api/routes.ts'
import { InputError } from '../../../shared/errors.ts'
import * as field from '../../../shared/fields.ts'
import { mostHolders } from '../../../shared/privacy/holders.ts'
import { LIMITS } from '../../../shared/limits.ts'
import { checkKnown, checkPlan } from '../../../shared/plan/checks.ts'
import { resolvedPlanSchema, type ResolvedPlan } from '../../../shared/plan/plan.ts'
import { memoize } from '../../../shared/memoize.ts'
import { MAX_TRUSTEES } from '../../../shared/api/trustees.ts'
import { checkRelayAddress } from '../../network/address.ts'
import { countSchema, hash, peerSchema, tokenSchema } from '../records/digest.ts'

/** 132 bits: an organiser who searched for two rosters with the same words would need 2^66 tries. */
const SAFETY_WORDS = 12
/** Bounds what strangers can make the organiser remember. */
export const MAX_DISMISSED = 256

export const perSeat = <T extends z.ZodType>(each: T): z.ZodArray<T> => z.array(each).max(LIMITS.participants)

export const dismissalSchema = z.enum([
  'taken',
  'finished',
  'refused',
  'removed',
  'left',
  'cancelled',
  'unknown',
])
export type Dismissal = z.output<typeof dismissalSchema>

/** `address` is that of the relay that runs it. */
const trusteeSchema = z.strictObject({ peer: peerSchema, name: field.text, address: addressSchema })
export type Trustee = z.output<typeof trusteeSchema>

export const termsSchema = z.strictObject({
  revision: countSchema,
  /** With hidden guests, their ids and names in it are placeholders. See names.ts. */
  plan: resolvedPlanSchema,
  organiser: field.id,
  /** The identity in each seat, in the order of the plan's participants. */
  seats: perSeat(peerSchema.nullable()),
  /** Participants' ids and trustees' identities. A place that is null goes to the first fit guest who offers. */
  holders: perSeat(field.id.nullable()),
  trustees: z.array(trusteeSchema).min(1).max(MAX_TRUSTEES).optional(),
  /** Rises when a place is opened again, so that old offers do not take it. */
  vacancy: countSchema,

  /** The public keys of the links that are good, each for one seat or for any. */
  passes: z
    .array(z.strictObject({ pass: peerSchema, seat: field.id.optional(), nearby: z.boolean().optional() }))
    .max(128),
  autoAdmit: z.boolean(),
  /** Those who were waiting to be admitted when the invitation changed. Their claims stay good. */
  asking: perSeat(peerSchema),
  /** Claims that have had their answer. */
  dismissed: z
    .array(z.strictObject({ peer: peerSchema, joinId: tokenSchema, why: dismissalSchema }))
    .max(MAX_DISMISSED),
  /** Once refused or removed, and so never admitted unasked. */
  barred: z.array(peerSchema).max(MAX_DISMISSED),

  /** Rises when the organiser asks for another result. A round ends with agreed times. */
  round: countSchema,
  /** The last verdict that the organiser has read. New holders, who may not accept it, number theirs above it. */
  verdicts: z
    .int()
    .min(0)
    .max(2 ** 30),
  /** Rises when the organiser asks everyone to send again, though the plan is the same. */
  epoch: countSchema,
  /** Set by the go-ahead: those who are no longer waited for. */
  ahead: perSeat(field.id).optional(),
  /** Asked after the deadline, which therefore does not hold for them. */
  awaited: perSeat(field.id),
  /** The verdicts whose nearest schedule the organiser has confirmed. */
  confirmed: z.array(countSchema).max(64),
  /** Every start was past when the plan was made, so it is solved as written. */
  timeless: z.boolean(),
  cancelled: z.boolean(),
  /** The devices to which the organiser has let a seat move, each from the identity that had it. */
  newDevices: perSeat(z.strictObject({ seat: field.id, peer: peerSchema, from: peerSchema })).optional(),
  /** Whether the organiser's mail goes out by itself, and the seats for which the plan lists an address. */
  mail: z.strictObject({ automatic: z.boolean(), listed: perSeat(field.id) }).optional(),
  /** The relay that keeps the board, with what lets a guest in. */
  keeper: relayAccessSchema.optional(),
  /** The run that the organiser decided under release 1.0, for a guest who holds its result unseen. */
  decidedRun: tokenSchema.optional(),
})
export type Terms = z.output<typeof termsSchema>

export const planDigest = memoize((plan: ResolvedPlan) => hash('plan', plan))

/** What runners compare. It leaves out what release 2 is not shown, so that they can compare it with its apps too. */
export const termsDigest = memoize((terms: Terms) =>
  hash('terms', { ...terms, newDevices: undefined, mail: undefined }),
)

/** `peers` has the identities of the organiser and the holders in their seats, null elsewhere, and then the trustees'. */
export function safetyWords(id: string, plan: ResolvedPlan, peers: (string | null)[]): string[] {
  const bits = BigInt(`0x${hash('roster', id, planDigest(plan), peers)}`)
  return Array.from({ length: SAFETY_WORDS }, (_, k) => wordlist[Number((bits >> BigInt(11 * k)) & 2047n)])
}

/** Undefined if the plan has no such seat. */
export function seatOf({ plan, seats }: Terms, participant: string): string | null | undefined {
  return seats[plan.participants.findIndex(({ id }) => id === participant)]
}

export function trusteeIn({ trustees }: Terms, peer: string): Trustee | undefined {
  return trustees?.find((trustee) => trustee.peer === peer)
}

/** For a sentence that says what a trustee has done. Undefined for anyone else. */
export function trusteeLabel(terms: Terms, peer: string): string | undefined {
  const trustee = trusteeIn(terms, peer)
  return trustee && `Trustee “${trustee.name}”`
}

/** After this instant every start of the plan is past. */
export function expiryOf({ plan, timeless }: Terms): number {
  return timeless ? Infinity : Math.max(...plan.meetings.map(({ starts }) => starts[starts.length - 1]))
}

function checkTrustees({ trustees = [], plan, seats, holders }: Terms): void {
  const peers = trustees.map(({ peer }) => peer)
  for (const [index, { peer, address }] of trustees.entries()) {
    checkRelayAddress(address)
    const isParticipant = seats.includes(peer) || plan.participants.some(({ id }) => id === peer)
    if (
      plan.protocol === 'psyncbb' ||
      isParticipant ||
      !holders.includes(peer) ||
      peers.indexOf(peer) < index
    )
      throw new InputError('the trustees do not fit the plan')
  }
}

/** Throws unless the terms are sound, and seat the organiser. */
export function checkTerms(terms: Terms, host: string): void {
  const { plan, seats, organiser } = terms
  checkPlan(plan)
  const peers = seats.filter((peer) => peer !== null)
  const holders = terms.holders.filter((id) => id !== null)
  if (seats.length !== plan.participants.length) throw new InputError('the roster does not fit the plan')
  if (new Set(peers).size < peers.length) throw new InputError('one identity holds two seats')
  if (seatOf(terms, organiser) !== host) throw new InputError('the organiser’s seat is held by someone else')
  checkTrustees(terms)
  const named = holders.filter((id) => !trusteeIn(terms, id))
  checkKnown(named, plan.participants, 'holders', 'participant')
  const count = terms.holders.length
  const fits = plan.protocol === 'psyncbb' || (count >= 2 && count <= mostHolders(plan))
  if (!fits || new Set(holders).size < holders.length) throw new InputError('the holders do not fit the plan')
}
