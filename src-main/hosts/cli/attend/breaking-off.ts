/** What ends a command before there is a result: a problem of the plan, or a signal. */
import type { PlanView } from '../../../../shared/api/views.ts'
import { InputError } from '../../../../shared/errors.ts'
import { listed } from '../../../../shared/words/text.ts'
import { goesAheadByItself, resumeHint, type Attendance } from './attendance.ts'
import { Patience } from './patience.ts'

export class BreakingOff {
  private readonly patience: Patience
  private readonly everJoined = new Set<string>()
  /** A fault from before this command is told, and does not end it. */
  private readonly earlierFault: string | undefined
  private hasAskedToStop = false

  constructor(private readonly attendance: Attendance) {
    const { problem } = attendance.watch.view
    this.earlierFault = problem?.kind === 'fault' ? problem.message : undefined
    this.patience = new Patience(attendance.options.wait, attendance.options.home)
  }

  /** Throws if the command cannot go on. */
  async check(view: PlanView): Promise<void> {
    const { leave, home } = this.attendance.options
    await this.checkProblem(view)
    await this.obeySignal(view)
    const absence = leave ? undefined : this.patience.whyItIsOver(view)
    if (absence) throw new Error(absence + resumeHint(home))
    if (view.choice)
      throw new InputError(
        `The plan has no such free seat. Join again with --as one of: ${view.choice.seats.map(({ id }) => id).join(', ')}`,
      )
  }

  private async checkProblem({ problem, seats, role, plan }: PlanView): Promise<void> {
    const { id, api, options, output } = this.attendance
    for (const seat of seats) if (seat.joined) this.everJoined.add(seat.id)
    if (!problem) return
    const waits = problem.kind === 'left' && (options.leave || (plan && goesAheadByItself(plan)))
    // An organiser stays for a guest or a relay that must update, since the plan then goes on.
    const passes = role === 'organiser' && (waits || problem.kind === 'outdated')
    if (passes || problem.message === this.earlierFault) return output.warnOnce(problem.message)
    // Nobody is at hand to fill the seat, and the others should not wait for that.
    if (problem.kind === 'left' && role === 'organiser') await api.call('leave', { id })
    const gone = seats.filter((seat) => !seat.joined && this.everJoined.has(seat.id)).map(({ name }) => name)
    const cause = problem.kind === 'cancelled' && gone.length > 0 ? ` ${listed(gone)} had left.` : ''
    throw new Error(problem.message + cause)
  }

  private async obeySignal({ phase }: PlanView): Promise<void> {
    const { id, api, options, signals } = this.attendance
    const signal = signals.take()
    if (!signal) return
    if (signal === 'SIGINT' && phase === 'solving' && !this.hasAskedToStop) {
      this.hasAskedToStop = true
      return api.call('stop', { id })
    }
    // With no home there is no coming back, so the others are told.
    if (!options.home) await api.call('leave', { id })
    throw new Error(`Interrupted.${resumeHint(options.home)}`)
  }
}
