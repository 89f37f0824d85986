/** Terms: the plan, who sits in each seat, and which edition of each one's answers. This is what is accepted. */
import { createHash, randomBytes } from 'node:crypto'
import { wordlist } from '@scure/bip39/wordlists/english.js'
import { z } from 'zod'
import { InputError } from '../../shared/errors.ts'
import { LIMITS } from '../../shared/limits.ts'
import { checkPlan } from '../../shared/plan-checks.ts'
import { resolvedPlanSchema, type ResolvedPlan } from '../../shared/plan.ts'
import { listed } from '../../shared/text.ts'

/** 132 bits: an organiser who searched for two rosters with the same words would need 2^66 tries. */
const SAFETY_WORDS = 12

export const tokenSchema = z.string().regex(/^[0-9a-f]{32}$/)
export const digestSchema = z.string().regex(/^[0-9a-f]{64}$/)
export const peerSchema = z.string().regex(/^[0-9A-Za-z]{1,100}$/)
export const countSchema = z
  .int()
  .min(0)
  .max(2 ** 48)

export const termsSchema = z.strictObject({
  /** Rises with each change of plan or roster, and when a finished plan is reopened. */
  revision: countSchema,
  plan: resolvedPlanSchema,
  /**
   * In the order of the plan's participants; null while free. The edition rises when someone changes
   * their answers after accepting, and is all that others learn of the change.
   */
  seats: z
    .array(z.strictObject({ peer: peerSchema, edition: countSchema }).nullable())
    .max(LIMITS.participants),
})
export type Terms = z.output<typeof termsSchema>

/** A plan id, run id, secret or ticket. */
export function newToken(): string {
  return randomBytes(16).toString('hex')
}

function hash(purpose: string, ...parts: unknown[]): string {
  const sortKeys = (_: string, value: unknown): unknown =>
    value && typeof value === 'object' && !Array.isArray(value)
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value
  return createHash('sha256')
    .update(JSON.stringify([`tacit/1 ${purpose}`, ...parts], sortKeys))
    .digest('hex')
}

/** A session asks for its digests at every event. Plans and terms never change in place, nor move between ids. */
function remembered<K extends object>(cache: WeakMap<K, string>, key: K, compute: () => string): string {
  const digest = cache.get(key) ?? compute()
  cache.set(key, digest)
  return digest
}

const planDigests = new WeakMap<ResolvedPlan, string>()
const rosterDigests = new WeakMap<Terms, string>()
const termsDigests = new WeakMap<Terms, string>()

export function planDigest(plan: ResolvedPlan): string {
  return remembered(planDigests, plan, () => hash('plan', plan))
}

/** Covers the plan and every identity in it. */
export function rosterDigest(id: string, terms: Terms): string {
  const peers = terms.seats.map((seat) => seat?.peer ?? null)
  return remembered(rosterDigests, terms, () => hash('roster', id, planDigest(terms.plan), peers))
}

export function termsDigest(id: string, terms: Terms): string {
  const editions = terms.seats.map((seat) => seat?.edition ?? null)
  return remembered(termsDigests, terms, () =>
    hash('terms', rosterDigest(id, terms), terms.revision, editions),
  )
}

export function editionOf({ seats }: Terms, peer: string): number {
  return seats.find((seat) => seat?.peer === peer)?.edition ?? 0
}

/** Editions never fall. */
export function withEdition(terms: Terms, peer: string, edition: number): Terms {
  if (edition <= editionOf(terms, peer)) return terms
  return { ...terms, seats: terms.seats.map((seat) => (seat?.peer === peer ? { peer, edition } : seat)) }
}

export function safetyWords(id: string, terms: Terms): string[] {
  const bits = BigInt(`0x${rosterDigest(id, terms)}`)
  return Array.from({ length: SAFETY_WORDS }, (_, k) => wordlist[Number((bits >> BigInt(11 * k)) & 2047n)])
}

export function peersOf({ seats }: Terms): string[] {
  return seats.flatMap((seat) => (seat ? [seat.peer] : []))
}

export function isWhole({ seats }: Terms): boolean {
  return seats.every(Boolean)
}

/** The index of a peer's seat, or -1. */
export function partyOf({ seats }: Terms, peer: string): number {
  return seats.findIndex((seat) => seat?.peer === peer)
}

export function seatOf({ plan, seats }: Terms, participant: string): Terms['seats'][number] | undefined {
  return seats[plan.participants.findIndex(({ id }) => id === participant)]
}

/** Throws unless the terms are sound, and seat each of `expected` (participant id to peer) where it belongs. */
export function checkTerms(terms: Terms, expected: [string, string][]): void {
  checkPlan(terms.plan)
  const peers = peersOf(terms)
  if (terms.seats.length !== terms.plan.participants.length)
    throw new InputError('the roster does not fit the plan')
  if (new Set(peers).size < peers.length) throw new InputError('one identity holds two seats')
  if (expected.some(([id, peer]) => seatOf(terms, id)?.peer !== peer))
    throw new InputError('a seat is held by the wrong identity')
}

/** Whether `next` can follow `last`. Old terms shown again would revive acceptances that had lapsed. */
export function follows(id: string, last: Terms, next: Terms): boolean {
  if (next.revision !== last.revision) return next.revision > last.revision
  return (
    rosterDigest(id, next) === rosterDigest(id, last) &&
    next.seats.every((seat, party) => (seat?.edition ?? 0) >= (last.seats[party]?.edition ?? 0))
  )
}

/** Why an acceptance of `last` does not cover `next`, for the peer `self`. */
export function describeChange(last: Terms, next: Terms, self: string): string | undefined {
  if (planDigest(last.plan) !== planDigest(next.plan)) return 'The organiser changed the plan.'
  const where = (differs: (party: number) => boolean): string =>
    listed(next.plan.participants.filter((_, party) => differs(party)).map(({ name }) => name))
  const reseated = where((party) => last.seats[party]?.peer !== next.seats[party]?.peer)
  if (reseated) return `The roster changed: ${reseated}.`
  const revised = where(
    (party) => next.seats[party]?.peer !== self && last.seats[party]?.edition !== next.seats[party]?.edition,
  )
  if (revised) return `${revised} changed their answers.`
  return last.revision === next.revision ? undefined : 'The plan was reopened for another run.'
}
