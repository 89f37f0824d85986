/** Sees one plan through from a terminal: what `host`, `join` and `resume` do once the plan is open. */
import { writeFile } from 'node:fs/promises'
import type { Api } from '../../../shared/api/api.ts'
import { checkPairs } from '../../../shared/answers/answers.ts'
import { withSourceName } from '../../../shared/checked.ts'
import { listAttempts } from '../../../shared/api/routes.ts'
import { InputError } from '../../../shared/errors.ts'
import type { ResolvedPlan } from '../../../shared/plan/plan.ts'
import type { Pair } from '../../../shared/answers/preferences.ts'
import { listed } from '../../../shared/words/text.ts'
import type { PlanView, RequestView, Result } from '../../../shared/api/views.ts'
import { fileError } from '../../platform/node/files.ts'
import { asksOfHost } from './advice.ts'
import { isMeeting, linger, recheck } from './ending.ts'
import { EXIT, type Output } from './output.ts'
import { Patience } from './patience.ts'
import { Questions } from './questions.ts'
import { answeredOf, progressOf } from './progress.ts'
import { exitOf, resultOf, reviewOf, withoutRepeats } from './report.ts'
import { PlanWatch, viewNow } from './watch.ts'

/** Under --leave: how long runners who are all online have to begin. */
const MEETING_MS = 30_000

export interface AttendOptions {
  yes?: boolean
  ics?: string
  wait?: number
  home?: string
  /** Do what needs nobody else, and go. */
  leave?: boolean
  hold?: boolean
  /** The preferences file that this command was given. Its pairs are checked once the plan is known. */
  newAnswers?: { file: string; pairs: Pair[] }
}

/** Returns the exit status. */
export async function attend(
  api: Api,
  view: PlanView,
  options: AttendOptions,
  output: Output,
): Promise<number> {
  return new Attendance(api, await PlanWatch.of(api, view), options, output).run()
}

/** Whether a plan asks for anything that release 1.0 did not have. One that does not is reviewed when all have joined. */
function goesAheadByItself({ holders, deadline, open, hideGuests }: ResolvedPlan): boolean {
  return holders !== undefined || deadline !== undefined || Boolean(open) || Boolean(hideGuests)
}

class Attendance {
  private readonly id: string
  private readonly questions: Questions
  private readonly signals: NodeJS.Signals[] = []
  private readonly everJoined = new Set<string>()
  private reviewed: string | undefined
  private introduced: string | undefined
  private stopAsked = false
  private toldAnswered = false
  private hasReplaced = false
  private readonly warned = new Set<string>()
  /** A fault from before this command is told, and does not end it. */
  private readonly earlierFault: string | undefined

  constructor(
    private readonly api: Api,
    private readonly watch: PlanWatch,
    private readonly options: AttendOptions,
    private readonly output: Output,
  ) {
    this.id = watch.view.id
    this.earlierFault = watch.view.problem?.kind === 'fault' ? watch.view.problem.message : undefined
    this.questions = new Questions(output, () => watch.wake())
  }

  async run(): Promise<number> {
    const onSignal = (signal: NodeJS.Signals): void => {
      this.signals.push(signal)
      this.watch.wake()
    }
    process.on('SIGINT', onSignal).on('SIGTERM', onSignal)
    try {
      const { wait, leave } = this.options
      const waiting = { wait: leave ? 0 : wait, interrupted: () => this.signals.length > 0 }
      const doubt = this.isToBeReviewed(this.watch.view)
        ? undefined
        : await recheck(this.api, this.watch, waiting)
      if (doubt) this.output.warn(doubt)
      const result = await this.awaitResult()
      if (leave && !this.toldAnswered) this.output.emit(...answeredOf(this.watch.view, this.options.home))
      if (!result) {
        const { attempts = [] } = this.watch.view.board
        if (attempts.length > 0)
          this.output.warn(`The plan’s board cannot be reached. Tried ${listAttempts(attempts)}.`)
        return EXIT.done
      }
      const saved = await this.save(result)
      this.output.emit(...resultOf(this.watch.view, result))
      const unconfirmed = await linger(this.api, this.watch, waiting)
      await this.withdrawFromRuledOut()
      this.warnOf(this.watch.view)
      if (unconfirmed.length > 0)
        this.output.warn(`${listed(unconfirmed)} may not have the result yet.${this.resumeHint()}`)
      if (saved instanceof Error) throw saved
      return exitOf(result)
    } finally {
      process.off('SIGINT', onSignal).off('SIGTERM', onSignal)
      this.questions.close()
      this.watch.close()
    }
  }

  /** Under --leave, undefined once nothing more can be done alone. */
  private async awaitResult(): Promise<Result | undefined> {
    const report = withoutRepeats(this.output)
    const patience = new Patience(this.options.wait, this.options.home)
    const { leave, home } = this.options
    let meetBy = Date.now() + MEETING_MS
    for (; ; await this.watch.next()) {
      if (leave) await this.api.call('sync', { id: this.id })
      const { view } = this.watch
      const reviewing = this.isToBeReviewed(view)
      if (view.result && !reviewing) return view.result
      this.warnOf(view)
      await this.endOnProblem(view)
      await this.obeySignal(view)
      try {
        if (!leave) patience.check(view)
      } catch (error) {
        throw new Error(`${(error as Error).message}${this.resumeHint()}`, { cause: error })
      }
      if (view.choice)
        throw new InputError(
          `The plan has no such free seat. Join again with --as one of: ${view.choice.seats.map(({ id }) => id).join(', ')}`,
        )
      if (view.plan) await this.checkOwnPairs(view, view.plan)
      // A new device takes over a seat, so it is agreed to only with --admit.
      const request = view.hosting?.requests.find(({ newDevice }) => !newDevice)
      if (view.phase === 'solving' || reviewing) meetBy = Date.now() + MEETING_MS
      if (leave && !reviewing && !request && (!isMeeting(view) || Date.now() > meetBy)) return undefined
      if (view.plan && reviewing) await this.review(view, view.plan)
      else report(progressOf(view, home))
      if (!leave && view.sent && view.stay !== 'unsent' && !this.toldAnswered) {
        this.toldAnswered = true
        this.output.emit(...answeredOf(view, home))
      }
      if (request) await this.consider(view, request)
    }
  }

  private isToBeReviewed(view: PlanView): boolean {
    const { plan, me, phase, sent, result, canHold, holders, answered } = view
    const { leave, hold, newAnswers } = this.options
    if (!plan || me === '' || !answered) return false
    // Only answers that were given just now may replace those from another device, and only once.
    if (view.answeredElsewhere)
      return Boolean(newAnswers) && !this.hasReplaced && result?.status !== 'scheduled'
    // Someone who comes after the result still leaves an answer for the next, and so does someone who changes theirs.
    const isWanted =
      newAnswers !== undefined && (result?.status === 'no-solution' || Boolean(result?.passedOn))
    if (result)
      return !sent && this.reviewed === undefined && (isWanted || (result.skipped?.includes(me) ?? false))
    if (sent) return phase === 'waiting' && Boolean(hold) && canHold && !holders.volunteers.includes(me)
    const early = Boolean(leave) || Boolean(hold) || goesAheadByItself(plan)
    return phase === 'reviewing' || (early && (phase === 'gathering' || phase === 'knocking'))
  }

  private warnOf(view: PlanView): void {
    const { home, newAnswers } = this.options
    const elsewhere = view.answeredElsewhere && view.change && !newAnswers && !view.result
    this.warnOnce([
      ...view.warnings,
      ...asksOfHost(view, home),
      ...(elsewhere ? [`${view.change} To do that: tacit resume --home ${home} --prefs FILE`] : []),
    ])
  }

  private warnOnce(warnings: string[]): void {
    for (const warning of warnings)
      if (this.warned.size < this.warned.add(warning).size) this.output.warn(warning)
  }

  /** Answers that came too late for the result are not dropped: the organiser is told of any time that they rule out. */
  private async withdrawFromRuledOut(): Promise<void> {
    const { id, api } = this
    const isLate = ({ warningDetails }: PlanView): boolean =>
      warningDetails.some(({ code }) => code === 'changed-too-late')
    if (!this.options.newAnswers || !isLate(this.watch.view)) return
    await api.call('sync', { id })
    const view = await viewNow(api, id)
    this.warnOf(view)
    const meetings = view.warningDetails.flatMap(
      ({ code, meeting }) => (code === 'ruled-out' && meeting) || [],
    )
    if (meetings.length === 0 || !(await this.agrees('Send your new answers, and tell the organiser?')))
      return
    for (const meeting of meetings) await api.call('withdraw', { id, meeting })
    await api.call('sync', { id })
    this.output.warn('Your new answers are sent, and the organiser is told that you can no longer make it.')
  }

  private async agrees(question: string): Promise<boolean> {
    if (this.options.yes) return true
    for (; this.signals.length === 0; await this.watch.next()) {
      const answer = this.questions.poll(question, question)
      if (answer !== undefined) return answer
    }
    return false
  }

  private async endOnProblem({ problem, seats, role, plan }: PlanView): Promise<void> {
    for (const { id, joined } of seats) if (joined) this.everJoined.add(id)
    if (!problem) return
    // An organiser stays for a guest or a relay that must update, since the plan then goes on.
    const waits = problem.kind === 'left' && (this.options.leave || (plan && goesAheadByItself(plan)))
    const passes = role === 'organiser' && (waits || problem.kind === 'outdated')
    if (passes || problem.message === this.earlierFault) return this.warnOnce([problem.message])
    // Nobody is at hand to fill the seat, and the others should not wait for that.
    if (problem.kind === 'left' && role === 'organiser') await this.api.call('leave', { id: this.id })
    const gone = seats.filter(({ id, joined }) => !joined && this.everJoined.has(id)).map(({ name }) => name)
    throw new Error(
      problem.kind === 'cancelled' && gone.length > 0
        ? `${problem.message} ${listed(gone)} had left.`
        : problem.message,
    )
  }

  private async obeySignal({ phase }: PlanView): Promise<void> {
    const signal = this.signals.shift()
    if (!signal) return
    if (signal === 'SIGINT' && phase === 'solving' && !this.stopAsked) {
      this.stopAsked = true
      return this.api.call('stop', { id: this.id })
    }
    // With no home there is no coming back, so the others are told.
    if (!this.options.home) await this.api.call('leave', { id: this.id })
    throw new Error(`Interrupted.${this.resumeHint()}`)
  }

  private resumeHint(): string {
    return this.options.home ? ` To carry on: tacit resume --home ${this.options.home}` : ''
  }

  private async checkOwnPairs({ me }: PlanView, plan: ResolvedPlan): Promise<void> {
    const { newAnswers } = this.options
    if (newAnswers)
      await this.orStepBack(() =>
        withSourceName(newAnswers.file, () => checkPairs(newAnswers.pairs, plan, me)),
      )
  }

  /** One who fails through their own input, with no home to resume from, frees the seat or cancels. */
  private async orStepBack<T>(work: () => T | Promise<T>): Promise<T> {
    try {
      return await work()
    } catch (error) {
      if (!this.options.home) await this.api.call('leave', { id: this.id, retry: true })
      throw error
    }
  }

  private async review(view: PlanView, plan: ResolvedPlan): Promise<void> {
    const { id } = this
    const terms = view.terms ?? ''
    const key = `${terms} ${view.runs} ${view.change}`
    const { hold } = this.options
    if (this.reviewed !== key) {
      this.reviewed = key
      const { warnings } = await this.api.call('availability', { id })
      this.output.emit(...reviewOf(view, plan, Boolean(hold)))
      this.warnOnce(warnings)
    }
    const answer =
      this.options.yes ||
      (await this.orStepBack(() => this.questions.poll(key, 'Send your answers to this plan?')))
    if (answer === false) {
      await this.api.call('leave', { id })
      throw new Error('You declined the plan.')
    }
    if (!answer) return
    this.toldAnswered = false
    this.hasReplaced ||= Boolean(view.answeredElsewhere)
    await this.unlessOvertaken(view, this.api.call('accept', { id, terms, hold }))
  }

  private async consider(view: PlanView, request: RequestView): Promise<void> {
    const { peer, name, organization, seat, invited } = request
    if (this.introduced !== peer) this.output.emit({ event: 'request', ...request })
    this.introduced = peer
    const who = `${name}${organization ? ` of ${organization}` : ''}, who ${invited ? 'holds the invitation' : 'found the plan nearby'},`
    // Under --yes, only someone once refused or removed is still asking.
    const answer =
      !this.options.yes &&
      (await this.orStepBack(() => this.questions.poll(peer, `Admit ${who} as ${seat}?`)))
    if (answer !== undefined)
      await this.unlessOvertaken(view, this.api.call(answer ? 'admit' : 'refuse', { id: this.id, peer }))
  }

  /** A command that failed because the plan had moved on is no error: the next view says what to do. */
  private async unlessOvertaken(seen: PlanView, command: Promise<unknown>): Promise<void> {
    try {
      await command
    } catch (error) {
      const now = await viewNow(this.api, this.id)
      const state = (view: PlanView): string =>
        JSON.stringify([view.terms, view.phase, view.hosting?.requests])
      if (!(error instanceof InputError) || state(now) === state(seen)) throw error
    }
  }

  /** Returns a failure rather than throwing it, so that the times are still printed. */
  private async save({ meetings }: Result): Promise<Error | undefined> {
    const { ics } = this.options
    if (ics === undefined) return undefined
    if (meetings.length === 0)
      return void this.output.warn(`You have no times in this plan, so ${ics} was not written.`)
    const { text } = await this.api.call('exportCalendar', { id: this.id })
    return writeFile(ics, text, { mode: 0o600 }).then(
      () => undefined,
      (error: unknown) => fileError(ics, error),
    )
  }
}
