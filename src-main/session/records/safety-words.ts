/** Words by which two people can check that they see the same plan and the same holders. */
import { wordlist } from '@scure/bip39/wordlists/english.js'
import { memoize } from '../../../shared/memoize.ts'
import type { ResolvedPlan } from '../../../shared/plan/plan.ts'
import { hash } from './digest.ts'

/** 132 bits: an organiser who searched for two rosters with the same words would need 2^66 tries. */
const SAFETY_WORDS = 12

export const planDigest = memoize((plan: ResolvedPlan) => hash('plan', plan))

/** `peers` has the identities of the organiser and the holders in their seats, null elsewhere, and then the trustees'. */
export function safetyWords(id: string, plan: ResolvedPlan, peers: (string | null)[]): string[] {
  const bits = BigInt(`0x${hash('roster', id, planDigest(plan), peers)}`)
  return Array.from({ length: SAFETY_WORDS }, (_, k) => wordlist[Number((bits >> BigInt(11 * k)) & 2047n)])
}
