/** All that a trustee keeps in memory of a plan that is not open. This is a stored format. */
import * as z from 'zod'
import { relayAccessSchema } from '../../../shared/api/routes.ts'
import type { ResolvedPlan } from '../../../shared/plan/plan.ts'
import { cellsOf, openingsOf } from '../../../shared/privacy/openings.ts'
import { DAY, MINUTE } from '../../../shared/time/time.ts'
import { peerSchema, tokenSchema } from '../../board/charter.ts'
import { markOf } from '../../board/watch.ts'
import { runnersOf } from '../../session/model/entries.ts'
import { endOf } from '../../session/rules/ending.ts'
import type { Session } from '../../session/shell/session.ts'

export const summarySchema = z.strictObject({
  id: tokenSchema,
  board: tokenSchema,
  organiser: peerSchema,
  /** The address that the organiser called from. */
  source: z.string(),
  relay: relayAccessSchema,
  /** The board's mark when the plan was last closed. */
  mark: z.string(),
  /** It waits for something that leaves no mark, so it is opened whenever its relay is reached anew. */
  unsettled: z.boolean(),
  large: z.boolean(),
  /** What the clock said when it was last closed. */
  closedAt: z.number().optional(),
  /** When it must be opened though nothing has changed, as at a deadline, and when it is over. */
  opensAt: z.number().optional(),
  endsAt: z.number(),
})
export type Summary = z.output<typeof summarySchema>

/** From this many cells in its pair tables, a plan takes much memory to hold and to solve. */
const LARGE_CELLS = 100_000

export function isLarge(plan: ResolvedPlan): boolean {
  return cellsOf(plan.meetings.map(({ starts }) => starts.length)) >= LARGE_CELLS || openingsOf(plan).counts
}

/** Whether a run is due and all of its runners are online. That lasts until its verdict has been read. */
export function isAboutToRun(session: Session): boolean {
  const { run } = session.waiting
  const { present } = session.look().situation
  return run !== undefined && runnersOf(run).every((peer) => present.includes(peer))
}

/** Whether its time has come. One that was closed while the clock was ahead may have taken its deadline for past. */
export function isDue({ opensAt = Infinity, closedAt = -Infinity }: Summary, now: number): boolean {
  return now >= opensAt || now < closedAt
}

/** The summary of a session that is being closed. */
export function summaryOf(session: Session, before: Summary): Summary {
  const { situation, overview } = session.look()
  const { state, now, keeper } = situation
  const isUnfinished =
    !keeper.reached || !situation.delivered || !session.isQuiet || session.failure !== undefined
  const retryAt = isUnfinished || isAboutToRun(session) ? now + (keeper.deniedBy ? DAY : MINUTE) : Infinity
  const opensAt = Math.min(retryAt, session.waiting.until ?? Infinity)
  // An app calls when it comes online, but another trustee may be waiting for this one in just the same way.
  const awaitsTrustee = session.waiting.run !== undefined && (overview?.trustees.length ?? 0) > 1
  const awaitsShare = overview?.seats.some(({ answerState }) => answerState === 'lost') ?? false
  return {
    ...before,
    mark: markOf(session.replica.records()),
    unsettled: isUnfinished || awaitsTrustee || awaitsShare,
    large: overview ? isLarge(overview.plan) : before.large,
    closedAt: now,
    opensAt: opensAt < Infinity ? opensAt : undefined,
    endsAt: endOf(state),
  }
}
