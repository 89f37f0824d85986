/** Shows a plan's sheet, and sends one's answers if the person agrees. */
import { checkPairs } from '../../../../shared/answers/answers.ts'
import type { PlanView } from '../../../../shared/api/views.ts'
import { withSourceName } from '../../../../shared/checked.ts'
import type { ResolvedPlan } from '../../../../shared/plan/plan.ts'
import { reviewReport } from '../report.ts'
import { goesAheadByItself, orStepBack, unlessOvertaken, type Attendance } from './attendance.ts'

export class Review {
  /** Tells the sheet that was last shown from the next. */
  private shown: string | undefined
  private hasReplaced = false

  constructor(private readonly attendance: Attendance) {}

  isDue(view: PlanView): boolean {
    const { plan, me, phase, sent, result, canHold, holders, answered } = view
    const { leave, hold, newAnswers } = this.attendance.options
    if (!plan || me === '' || !answered) return false
    // Only answers that were given just now may replace those from another device, and only once.
    if (view.answeredElsewhere)
      return Boolean(newAnswers) && !this.hasReplaced && result?.status !== 'scheduled'
    // Someone who comes after the result still leaves an answer for the next, and so does someone who changes theirs.
    const isWanted =
      newAnswers !== undefined && (result?.status === 'no-solution' || Boolean(result?.passedOn))
    if (result)
      return !sent && this.shown === undefined && (isWanted || (result.skipped?.includes(me) ?? false))
    if (sent) return phase === 'waiting' && Boolean(hold) && canHold && !holders.volunteers.includes(me)
    const early = Boolean(leave) || Boolean(hold) || goesAheadByItself(plan)
    return phase === 'reviewing' || (early && (phase === 'gathering' || phase === 'knocking'))
  }

  async checkOwnPairs({ me, plan }: PlanView): Promise<void> {
    const { newAnswers } = this.attendance.options
    if (!newAnswers || !plan) return
    const { file, pairs } = newAnswers
    await orStepBack(this.attendance, () => withSourceName(file, () => checkPairs(pairs, plan, me)))
  }

  /** Returns whether it pressed Send, and false while the question is open. */
  async ask(view: PlanView, plan: ResolvedPlan): Promise<boolean> {
    const { id, api, options, output, questions } = this.attendance
    const { hold, yes } = options
    const terms = view.terms ?? ''
    const sheet = `${terms} ${view.runs} ${view.change}`
    if (this.shown !== sheet) {
      this.shown = sheet
      const { warnings } = await api.call('availability', { id })
      output.emit(...reviewReport(view, plan, Boolean(hold)))
      output.warnOnce(...warnings)
    }
    const answer =
      yes ||
      (await orStepBack(this.attendance, () => questions.poll(sheet, 'Send your answers to this plan?')))
    if (answer === undefined) return false
    if (!answer) {
      await api.call('leave', { id })
      throw new Error('You declined the plan.')
    }
    this.hasReplaced ||= Boolean(view.answeredElsewhere)
    await unlessOvertaken(api, view, api.call('accept', { id, terms, hold }))
    return true
  }
}
