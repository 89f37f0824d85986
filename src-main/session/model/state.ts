/** All about one plan that survives a restart, besides the copy of its board. migrations/state.ts reads it in any format. */
import * as z from 'zod'
import { preferencesSchema } from '../../../shared/answers/preferences.ts'
import { mailChoiceSchema } from '../../../shared/api/mail.ts'
import { addressSchema, relayAccessSchema } from '../../../shared/api/routes.ts'
import * as field from '../../../shared/fields.ts'
import { instantSchema, planSchema } from '../../../shared/plan/plan.ts'
import { proofSchema } from '../../board/charter.ts'
import { mailAccessSchema } from '../../network/mail.ts'
import { verdictPartSchema, whoSchema } from './entries.ts'
import { countSchema, digestSchema, peerSchema, tokenSchema } from './fields.ts'
import { namesSchema, participantSchema } from './names.ts'
import { outcomeSchema, resultSchema } from './outcome.ts'
import { sendSchema, useSchema } from './send.ts'
import { dismissalSchema, termsSchema } from './terms.ts'

export const mailNoteSchema = mailChoiceSchema.extend({ zone: field.zone.optional() })

const requestSchema = whoSchema.extend({
  peer: peerSchema,
  joinId: tokenSchema,
  seat: field.id,
  invited: z.boolean(),
})

/** What was known of a plan from before there were boards. The board says it again as each person comes back. */
const beforeBoardSchema = z.strictObject({
  peers: z.record(
    peerSchema,
    z.strictObject({ addresses: z.array(addressSchema), accepted: z.boolean(), informed: z.boolean() }),
  ),
  /** The organiser's: those who wait to be admitted. */
  requests: z.array(requestSchema).optional(),
  /** A guest's: all that they were shown before admission. */
  preview: z.strictObject({ title: field.text, organiser: participantSchema }).optional(),
  /** A guest's: a result that counts only if the terms turn out to name its run. */
  unseen: z.strictObject({ run: tokenSchema, outcome: outcomeSchema }).optional(),
})

const common = z.strictObject({
  id: tokenSchema,
  createdAt: instantSchema,
  /** One's own identity and the organiser's. */
  self: peerSchema,
  organiserPeer: peerSchema,
  /** One's id in the plan on the board. Empty in a kept invitation until a seat is chosen. */
  me: z.string(),
  joinId: tokenSchema,
  keys: z.strictObject({ public: z.base64(), private: z.base64().optional() }),
  names: namesSchema,
  relays: z.array(relayAccessSchema),

  preferences: preferencesSchema.optional(),
  /** The last few, oldest first: a verdict can come after the next Send. */
  sends: z.array(sendSchema),
  /** Whether the last of them has not been taken back, and if it was, why. */
  sendStands: z.boolean(),
  change: z.string().optional(),
  /** The highest version that this identity had on the board when its user last took a seat or pressed Send. */
  knownVersion: countSchema.optional(),
  /** What the user chose to do about a holder's open place, if they chose. */
  takesOpenPlace: z.boolean().optional(),
  /** The trustees that this app has found at their hosts, each as a hash. */
  checkedTrustees: z.array(digestSchema).optional(),
  /** What the others are told of a run or a verdict that this app refused. */
  fault: z.string().optional(),

  runs: countSchema,
  /** As a runner: how often each Send was used, by its sender's identity and its id. */
  ledger: z.record(z.string(), useSchema),
  /** The last run that it finished. This is stored with its counts, before any share of the result leaves. */
  prepared: z
    .strictObject({
      part: verdictPartSchema,
      stats: resultSchema.shape.stats,
      result: resultSchema.optional(),
    })
    .optional(),
  /** By number. */
  decided: z.array(outcomeSchema).optional(),
  /** `moved`: one's seat has gone to a new device of one's own. */
  closed: z.enum([...dismissalSchema.options, 'moved']).optional(),

  /** When this app first found the plan to be over, until it erases its key. See rules/ending.ts. */
  overSince: instantSchema.optional(),

  beforeBoard: beforeBoardSchema.optional(),
})

const linkSchema = z.strictObject({
  secret: tokenSchema,
  /** Its public key, kept so that it is worked out once. */
  pass: peerSchema,
  seat: field.id.optional(),
  /** `nearby` is given to anyone who asks while the plan is announced; `inherited` is a guest's from before there were boards. */
  kind: z.enum(['invitation', 'nearby', 'inherited']),
})

const organiserSchema = common.extend({
  role: z.literal('organiser'),
  key: digestSchema,
  terms: termsSchema,
  source: planSchema,
  /** Makes the placeholders of hidden guests. */
  salt: tokenSchema,
  links: z.array(linkSchema),
  announce: z.boolean(),
  /** How the trustees are reached: each one's address, with the secret of its trustee link. */
  trusteeLinks: z.array(relayAccessSchema).optional(),
  /** Set while the plan's mail goes through a relay. */
  mailAccess: mailAccessSchema.optional(),
  /** What guests have chosen about their mail, oldest first. */
  mailChoices: z.array(z.strictObject({ peer: peerSchema, choice: mailNoteSchema })).optional(),
  /** Those who added themselves, and so are not in `source`. */
  added: z.array(field.id),
  /** The name of the last to leave for good, while their seat is free. */
  departed: z.strictObject({ seat: field.id, name: field.text }).optional(),
})

const guestSchema = common.extend({
  role: z.literal('guest'),
  /** Both are absent until a board has been reached. */
  key: digestSchema.optional(),
  terms: termsSchema.optional(),
  organiserAddresses: z.array(addressSchema),
  /** The secrets of one's links, each with its proof of one's identity. */
  links: z.array(z.strictObject({ secret: tokenSchema, proof: proofSchema })),
  /** The seat that was asked for, by the id that its user knows. Until it is `settled`, they are only looking. */
  seatRequest: whoSchema
    .partial()
    .extend({ as: field.id.optional(), settled: z.boolean().optional(), newDevice: z.boolean().optional() }),
  /** The seat is claimed by the first Send, and not when it is chosen. */
  claimsAtSend: z.literal(true).optional(),
  who: whoSchema.optional(),
  added: instantSchema.optional(),
  mailChoice: z.strictObject({ choice: mailNoteSchema, edition: countSchema }).optional(),
  /** Set from leaving until the board has it. */
  leaveNotice: z.strictObject({ retry: z.boolean() }).optional(),
  /** Set in a trustee, which reads the plan as a guest does. `faultAt` names the answers and the results that its `fault` is about. */
  trustee: z.strictObject({ faultAt: digestSchema.optional() }).optional(),
})

export const stateSchema = z.discriminatedUnion('role', [organiserSchema, guestSchema])

export type SessionState = z.output<typeof stateSchema>
export type CommonState = z.output<typeof common>
export type OrganiserState = z.output<typeof organiserSchema>
export type GuestState = z.output<typeof guestSchema>
export type InvitationLink = z.output<typeof linkSchema>

/** A guest of whom nothing is on the board yet. To ask for one's seat as a new device is to claim it. */
export const isOnlyLooking = (state: SessionState): boolean =>
  state.me === '' ||
  (state.role === 'guest' && !!state.claimsAtSend && state.sends.length === 0 && !state.seatRequest.newDevice)

export const isTrustee = (state: SessionState): boolean =>
  state.role === 'guest' && state.trustee !== undefined
