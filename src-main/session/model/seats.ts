/** Who is in a plan, and how far each has come. */
import type { ResolvedPlan } from '../../../shared/plan/plan.ts'
import type { Item } from './contents.ts'
import type { EntryOf, Sent } from './entries.ts'
import type { Places, Use } from './send.ts'
import type { Dismissal } from './terms.ts'

export interface Seat {
  id: string
  /** Absent while the seat is free. */
  peer?: string
  /** Absent for someone seated before there were boards, until they are back. */
  claim?: EntryOf<'claim'>
}

export interface Roster {
  /** With those who have added themselves. */
  plan: ResolvedPlan
  seats: Seat[]
  /** A trustee has no seat in the plan. Its identity is its id. */
  trustees: Seat[]
  places: Places
  /** Claims that wait for the organiser, and those that can have no seat. */
  asking: Item<'claim'>[]
  turnedAway: { claim: Item<'claim'>; why: Dismissal }[]
  /** New devices that the organiser has agreed to. Each takes its seat once it has sent an answer. */
  agreedDevices: string[]
}

export type AnswerState =
  /** No answer, or one that a holder cannot read. */
  | 'silent'
  /** Taken back, or not good for the plan as it is now. */
  | 'lapsed'
  /** Good, but for having been used as often as it may be. */
  | 'spent'
  /** Sent, but a holder's share of it is no longer on the board. Its owner's app still has it. */
  | 'lost'
  /** Sent before the holders were known. */
  | 'unsealed'
  /** A volunteer who is not online. */
  | 'away'
  | 'ready'

/** A participant or a trustee. */
export interface Party extends Seat {
  status?: EntryOf<'status'>
  /** Takes part in the run. */
  role?: 'holder' | 'volunteer'
}

export interface SeatState extends Party {
  answer?: Item<'answer'>
  sent?: Sent
  used: Use
  answerState: AnswerState
  /** The plan does not wait for them any more. */
  skipped: boolean
}
