/**
 * A plan whose dates are over, and that has nothing left to do, needs no session. What its last session showed is
 * stored as a summary, so that a start need not read its board. A summary is only ever a saving: one that is missing,
 * damaged or made from anything else is made again. It is removed before a session opens, so no board changes under it.
 */
import * as z from 'zod'
import { sha256 } from '#platform/crypto'
import type { PlanView } from '../../shared/api/views.ts'
import { VERSION } from '../../shared/version.ts'
import type { SessionState } from '../session/model/state.ts'
import { same } from '../session/records/digest.ts'
import { endOf } from '../session/rules/ending.ts'
import type { Environment, Session } from '../session/shell/session.ts'
import { FORMAT, type Store } from '../store/store.ts'
import type { PlanFacts } from './calendars/facts.ts'

export interface Summary {
  view: PlanView
  agreed: PlanFacts['agreed']
}

export interface FinishedPlan extends Summary {
  state: SessionState
}

type Setup = Pick<Environment, 'network' | 'neverHolds' | 'now'> & { store: Store }

/** The summary is not looked into: if the basis is right, this very release wrote it. */
const documentSchema = z.object({ basis: z.string(), from: z.number(), summary: z.custom<Summary>() })

/** All that a summary follows from, besides the board and the time. */
function basisOf(state: unknown, { network, neverHolds = false }: Setup): string {
  return sha256(JSON.stringify([VERSION, FORMAT, network.id, neverHolds, state])).toString('hex')
}

/** The instant from which the time changes nothing that the plan shows. */
export function pastFrom(state: SessionState): number {
  return Math.max(endOf(state), state.terms?.plan.deadline ?? 0)
}

/** Of a settled session whose plan is past. It may still wait to erase its key, or have failed to. */
export function isIdle({ ended, failure, waiting, isQuiet }: Session): boolean {
  return !ended && failure === undefined && waiting.until === undefined && isQuiet
}

export function readFinished(id: string, setup: Setup): FinishedPlan | undefined {
  const { store, now } = setup
  const stored = store.read(`summary-${id}`, documentSchema)
  if (!stored || now() < stored.from) return undefined
  const state = store.read(`plan-${id}`, z.unknown())
  // The same basis means a state that this release has checked before.
  return stored.basis === basisOf(state, setup)
    ? { ...stored.summary, state: state as SessionState }
    : undefined
}

/** Throws if it cannot be stored. */
export function storeFinished({ state, ...summary }: FinishedPlan, setup: Setup): void {
  const { store } = setup
  const name = `plan-${state.id}` as const
  const stored = store.read(name, z.unknown())
  const isCurrent = same(stored, state)
  // One of an earlier format could not be used as it is read.
  if (!isCurrent) store.write(name, state)
  store.write(`summary-${state.id}`, {
    basis: basisOf(isCurrent ? stored : state, setup),
    from: pastFrom(state),
    summary,
  })
}
