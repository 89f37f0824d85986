/** How often a Send has been used. Each runner counts for itself, and the highest count holds. */
import { CUTS_PER_SEND, RESULTS_PER_SEND } from '../../../../shared/privacy/holders.ts'
import type { Call, Sent } from '../../model/entries.ts'
import type { Party } from '../../model/seats.ts'
import { MAX_USES, type Scope, type Use } from '../../model/send.ts'
import type { Situation } from '../../model/situation.ts'
import type { SessionState } from '../../model/state.ts'
import { same } from '../../records/digest.ts'

const UNUSED: Use = { runs: 0, results: 0 }

export const ledgerKey = (peer: string, send: string): string => `${peer} ${send}`

export const higherOf = (one: Use, other: Use): Use => ({
  runs: Math.max(one.runs, other.runs),
  results: Math.max(one.results, other.results),
})

/** Anyone can volunteer, so a volunteer is believed only as far as the holders have seen runs. */
export function useOf(peer: string, sent: Sent | undefined, runners: Party[], { ledger }: SessionState): Use {
  const reported = (role: Party['role']): Use[] =>
    runners
      .filter((runner) => runner.role === role)
      .flatMap(({ status }) => status?.uses.find((use) => use.peer === peer && use.send === sent?.send) ?? [])
  const trusted = [ledger[ledgerKey(peer, sent?.send ?? '')] ?? UNUSED, ...reported('holder')].reduce(
    higherOf,
  )
  const volunteered = reported('volunteer').map(({ results }) => Math.min(trusted.runs, results))
  return { runs: trusted.runs, results: Math.max(trusted.results, ...volunteered) }
}

/**
 * Why a Send allows no further run, if it does not. Each result tells a cheat a few bits, and so does a search
 * that it cuts short.
 */
export function spent({ runs, results }: Use, { counts }: Scope): string | undefined {
  if (results >= RESULTS_PER_SEND)
    return `Your answers have gone into ${RESULTS_PER_SEND} results. Send again to allow more.`
  if (counts && runs - results >= CUTS_PER_SEND)
    return `${CUTS_PER_SEND} searches were cut short. Send again to allow more.`
  return undefined
}

/** One more of `what` for every answer in the call, on top of the highest count that any runner has published. */
export function withUseCounted(
  state: SessionState,
  { counted }: Call,
  known: Map<string, Use>,
  what: keyof Use,
): SessionState {
  const ledger = { ...state.ledger }
  for (const { peer, send } of counted) {
    const key = ledgerKey(peer, send)
    const use = (what === 'runs' ? known.get(peer) : ledger[key]) ?? UNUSED
    ledger[key] = { ...use, [what]: Math.min(MAX_USES, use[what] + 1) }
  }
  return { ...state, ledger }
}

/** A runner's counts never go back, though its home may have: its last status on the board has them too. */
export function withPublishedCounts<S extends SessionState>(state: S, { contents }: Situation): S {
  let { ledger } = state
  for (const published of contents.of(state.self, 'status')?.entry.uses ?? []) {
    const key = ledgerKey(published.peer, published.send)
    const own = ledger[key] ?? UNUSED
    const higher = higherOf(own, published)
    if (!same(higher, own)) ledger = { ...ledger, [key]: higher }
  }
  return ledger === state.ledger ? state : { ...state, ledger }
}
