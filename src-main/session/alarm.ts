/** Why a run ended badly. While it stands no run begins, so the user reads it before anything is sent again. */
import type { PlanProblem } from '../../shared/views.ts'
import type { MessageOf } from './messages.ts'

type Halt = MessageOf<'halt'>

export interface AlarmEvents {
  /** False once the plan is closed or has its result: then there is nothing left to halt. */
  armed(): boolean
  nameOf(peer: string): string
  /** `notice` is what the others should be told, unless it came from them. */
  raised(message: string, notice: Halt | undefined): void
}

const MAX_REPORT = 2_000

export class Alarm {
  problem: PlanProblem | undefined
  /** The revision and roster that each linked peer says it was shown. */
  private readonly seen = new Map<string, MessageOf<'seen'>>()

  constructor(private readonly events: AlarmEvents) {}

  clear(): void {
    this.problem = undefined
  }

  /** Shown like the others, but a later fault takes its place. */
  left(peer: string): void {
    this.problem = { kind: 'left', message: `${this.events.nameOf(peer)} left the plan.` }
  }

  fault(message: string): void {
    this.raise('fault', message, message)
  }

  /** A local failure's own words could hold a path or a secret, so they stay here. */
  failure(message: string): void {
    this.raise('failed', message, 'It met an error of its own.')
  }

  mismatch(peer: string, self: string): void {
    const names = `${this.events.nameOf(peer)} and ${this.events.nameOf(self)}`
    const message = `${names} were shown different plans or rosters. No run can start on them. Compare safety words before you go on.`
    this.raise('mismatch', message, message)
  }

  hearHalt(peer: string, { kind, report }: Halt): void {
    this.raise(kind, `${this.events.nameOf(peer)}’s app ended the run: ${report}`)
  }

  hearSeen(peer: string, seen: MessageOf<'seen'> | undefined): void {
    if (seen) this.seen.set(peer, seen)
    else this.seen.delete(peer)
  }

  /** An honest organiser gives each revision one plan and one roster. */
  compare(self: string, { revision, roster }: MessageOf<'seen'>): void {
    for (const [peer, seen] of this.seen)
      if (seen.revision === revision && seen.roster !== roster) this.mismatch(peer, self)
  }

  private raise(kind: Halt['kind'], message: string, report?: string): void {
    if (!this.events.armed() || (this.problem && this.problem.kind !== 'left')) return
    this.problem = { kind, message }
    this.events.raised(
      message,
      report === undefined ? undefined : { type: 'halt', kind, report: report.slice(0, MAX_REPORT) },
    )
  }
}
