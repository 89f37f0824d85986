/**
 * What release 1.0 knew of a plan, and the board does not say until everyone has been back with a newer app.
 * The rest of the session asks the functions here, and never looks inside. For any other plan they find nothing.
 */
import * as z from 'zod'
import { addressSchema } from '../../../shared/api/routes.ts'
import * as field from '../../../shared/fields.ts'
import type { Participant } from '../../../shared/plan/plan.ts'
import { digestSchema, peerSchema, tokenSchema } from '../../session/records/digest.ts'
import { participantSchema } from '../../session/rules/names.ts'
import { outcomeSchema, type Outcome } from '../../session/model/outcome.ts'
import type { SessionState } from '../../session/model/state.ts'

const peerFactsSchema = z.strictObject({
  addresses: z.array(addressSchema),
  accepted: z.boolean(),
  informed: z.boolean(),
})
const requestSchema = z.strictObject({
  peer: peerSchema,
  joinId: tokenSchema,
  seat: field.id,
  name: field.text,
  organization: field.text.optional(),
  invited: z.boolean(),
})

export const leftoversSchema = z.strictObject({
  /** The consent token that 1.0 showed, and today's for the same plan. */
  terms: z.tuple([digestSchema, digestSchema]).optional(),
  peers: z.record(peerSchema, peerFactsSchema),
  requests: z.array(requestSchema),
  /** A result that was stored unseen, until the organiser's decision is heard. */
  unseen: z.strictObject({ run: tokenSchema, outcome: outcomeSchema }).optional(),
})

/** All that 1.0 showed a guest before admission. */
export const previewSchema = z.strictObject({ title: field.text, organiser: participantSchema })

/** The id of the Send that an acceptance under 1.0 became. */
export const RELEASE_1_SEND = '0'.repeat(32)

export function isUnchangedSinceRelease1({ send, edition }: { send?: string; edition?: number }): boolean {
  return send === RELEASE_1_SEND && edition === 0
}

/** What 1.0 last heard from a peer. */
export function peerInRelease1({ release1 }: SessionState, peer: string): z.output<typeof peerFactsSchema> {
  return release1?.peers[peer] ?? { addresses: [], accepted: false, informed: false }
}

export function requestsInRelease1({ release1 }: SessionState): z.output<typeof requestSchema>[] {
  return release1?.requests ?? []
}

export function previewInRelease1(
  state: SessionState,
): { title: string; organiser: Participant } | undefined {
  return state.role === 'guest' ? state.release1Preview : undefined
}

/** A program that read a consent token from 1.0 can still use it, for as long as the plan is the same. */
export function tokenToShow({ release1 }: SessionState, token: string): string {
  return release1?.terms?.[1] === token ? release1.terms[0] : token
}

export function tokenMeant({ release1 }: SessionState, shown: string): string {
  return release1?.terms?.[0] === shown ? release1.terms[1] : shown
}

export const hasUnseenResult = ({ release1 }: SessionState): boolean => release1?.unseen !== undefined

/** Once the organiser's terms are known, an unseen result either stands or is dropped. */
export function withUnseenResultSettled<S extends SessionState>(state: S): S {
  if (!state.release1?.unseen) return state
  const { unseen, ...release1 } = state.release1
  const stands = unseen.run === state.terms?.decidedRun
  const earlier = (state.decided ?? []).filter(({ number }) => number < unseen.outcome.number)
  const decided: Outcome[] | undefined = stands ? [...earlier, unseen.outcome] : state.decided
  return { ...state, release1, decided }
}
