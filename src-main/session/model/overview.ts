/** A plan as one app sees it at one instant, in four parts. Each follows from the situation and the parts before it. */
import type { ResolvedPlan } from '../../../shared/plan/plan.ts'
import type { Item } from './contents.ts'
import type { Call, Proposal } from './entries.ts'
import type { Read } from './outcome.ts'
import type { Party, Roster, SeatState } from './seats.ts'
import type { Places, Scope, Send } from './send.ts'
import type { Terms } from './terms.ts'

export interface Overview extends Seating, Progress, Prospect, OwnSend {}

/** Who takes part. */
export interface Seating {
  terms: Terms
  roster: Roster
  seats: SeatState[]
  trustees: Party[]
  /** The holders, trustees among them, and the volunteers. */
  runners: Party[]
  /** Oneself, once seated. */
  ownSeat?: SeatState
  /** Whether one is seated, or is a new device that will be as soon as it sends. */
  admitted: boolean
}

/** How far the plan is from its result. */
export interface Progress {
  /** The run that is due, once the plan waits for nobody's answer. */
  proposal?: Proposal
  /** A run is under way here, or at a holder who is online. */
  running?: string
  /** Complete verdicts that have yet to be read, and a run whose runners signed different things. */
  unread: Verdict[]
  disputed?: Verdict
  /** The result of the plan as it is now. */
  current?: Read
  /** There is none, and every start has passed. */
  expired: boolean
}

/** What a Send now would be for. */
export interface Prospect {
  /** The roster's plan, with oneself in it even before admission. */
  plan: ResolvedPlan
  /** The same with the names that one knows. */
  shown: ResolvedPlan
  scope: Scope
  /** The holders, with oneself in an open place that one would take. */
  places: Places
  openPlace?: OpenPlace
}

/** Where one's own Send stands. */
export interface OwnSend {
  /** Absent if it was taken back or no longer covers the plan. `change` then says why. */
  send?: Send
  change?: string
  /** See rules/other-copy.ts. */
  answeredElsewhere: boolean
  ownVersion: number
}

export interface OpenPlace {
  /** What tells one's organization from the other holders'. */
  group: string
  /** Whether a Send offers to take the place. */
  takes: boolean
  /** The offer is on the board, so there is no longer a choice. */
  offered: boolean
}

export interface Verdict {
  call: Call
  /** By runner. */
  parts: Item<'verdict'>[]
  /** The Send of one's own that it counts. */
  send?: Send
  /** Whether its signers can be believed about one's own times. See `isVouchedFor`. */
  vouched: boolean
}
