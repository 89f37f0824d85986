/**
 * Terms: all that the organiser has decided. With them and the guests' own records, anyone can work out who
 * sits where and whether a run is due, so the organiser's app need not be there.
 */
import * as z from 'zod'
import { addressSchema, relayAccessSchema } from '../../../shared/api/routes.ts'
import { MAX_TRUSTEES } from '../../../shared/api/trustees.ts'
import * as field from '../../../shared/fields.ts'
import { resolvedPlanSchema } from '../../../shared/plan/plan.ts'
import { countSchema, peerSchema, perSeat, tokenSchema } from './fields.ts'

/** Bounds what strangers can make the organiser remember. */
export const MAX_DISMISSED = 256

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

/**
 * A holder's place. `id` is a participant's id or a trustee's identity. An open place has none until the first fit
 * guest offers to take it, and loses it again when that guest goes.
 */
const holderSchema = z.strictObject({ id: field.id.optional(), open: z.literal(true).optional() })
export type Holder = z.output<typeof holderSchema>

export const termsSchema = z.strictObject({
  /** Rises with every change. */
  revision: countSchema,
  /**
   * The last revision that outdated all results, all Sends, or all offers to hold. Each of those names the one that it
   * was made under, and counts for as long as that stays.
   */
  since: z.strictObject({ results: countSchema, sends: countSchema, offers: countSchema }),
  /** The number of the last verdict that the organiser has read. New holders, who may not accept it, number theirs above it. */
  lastVerdict: countSchema.max(2 ** 30),

  /** With hidden guests, their ids and names in it are placeholders. See names.ts. */
  plan: resolvedPlanSchema,
  organiser: field.id,
  /** The identity in each seat, in the order of the plan's participants. */
  seats: perSeat(peerSchema.nullable()),
  holders: perSeat(holderSchema),
  trustees: z.array(trusteeSchema).min(1).max(MAX_TRUSTEES).optional(),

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
  /** The run that the organiser decided before there were boards. See `beforeBoard` in state.ts. */
  decidedRun: tokenSchema.optional(),
})
export type Terms = z.output<typeof termsSchema>

/** Undefined if the plan has no such seat. */
export function seatOf({ plan, seats }: Terms, participant: string): string | null | undefined {
  return seats[plan.participants.findIndex(({ id }) => id === participant)]
}

/** Of the places that are filled. */
export const holderIds = ({ holders }: Terms): string[] => holders.flatMap(({ id }) => id ?? [])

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
