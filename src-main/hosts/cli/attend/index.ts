/** Sees one plan through from a terminal: what `host`, `join` and `resume` do once the plan is open. */
import type { Api } from '../../../../shared/api/api.ts'
import { listAttempts } from '../../../../shared/api/routes.ts'
import type { PlanView, Result } from '../../../../shared/api/views.ts'
import { listed } from '../../../../shared/words/text.ts'
import { EXIT, type Output } from '../output.ts'
import { exitOf, resultReport, withoutRepeats } from '../report.ts'
import { Signals } from '../signals.ts'
import { PlanWatch } from '../watch.ts'
import { Admission, nextRequest } from './admission.ts'
import { resumeHint, type Attendance, type AttendOptions } from './attendance.ts'
import { BreakingOff } from './breaking-off.ts'
import { isRunAtHand, linger, recheck } from './ending.ts'
import { withdrawFromRuledOut } from './late-answers.ts'
import { answeredReport, progressReport } from './progress.ts'
import { Questions } from './questions.ts'
import { Review } from './review.ts'
import { saveTimes } from './saving.ts'
import { warnOf } from './warnings.ts'

/** Under --leave: how long runners who are all online have to begin. */
const BEGIN_MS = 30_000

/** Returns the exit status. */
export async function attend(
  api: Api,
  view: PlanView,
  options: AttendOptions,
  output: Output,
): Promise<number> {
  const watch = await PlanWatch.of(api, view)
  const questions = new Questions(output, () => watch.wake())
  const signals = new Signals(() => watch.wake())
  const attendance = { id: view.id, api, watch, options, output, questions, signals }
  try {
    const result = await awaitResult(attendance)
    if (options.leave) output.emit(...answeredReport(watch.view, options.home))
    if (result) return await conclude(attendance, result)
    const { attempts = [] } = watch.view.board
    if (attempts.length > 0)
      output.warn(`The plan’s board cannot be reached. Tried ${listAttempts(attempts)}.`)
    return EXIT.done
  } finally {
    signals.close()
    questions.close()
    watch.close()
  }
}

/** Under --leave, undefined once nothing more can be done alone. */
async function awaitResult(attendance: Attendance): Promise<Result | undefined> {
  const { id, api, watch, options, output } = attendance
  const { leave, home } = options
  const review = new Review(attendance)
  const admission = new Admission(attendance)
  const breakingOff = new BreakingOff(attendance)
  const report = withoutRepeats(output)
  if (!review.isDue(watch.view)) await recheck(attendance)
  let beginBy = Date.now() + BEGIN_MS
  let hasToldAnswered = false
  for (; ; await watch.next()) {
    if (leave) await api.call('sync', { id })
    // A sync counts as a change. Going round again for that would leave the network no turn.
    const view = watch.look()
    const isReviewing = review.isDue(view)
    if (view.result && !isReviewing) return view.result
    warnOf(attendance, view)
    await breakingOff.check(view)
    await review.checkOwnPairs(view)

    const request = nextRequest(view)
    if (view.phase === 'solving' || isReviewing) beginBy = Date.now() + BEGIN_MS
    const staysForRun = isRunAtHand(view) && Date.now() <= beginBy
    if (leave && !isReviewing && !request && !staysForRun) return undefined

    if (!view.plan || !isReviewing) report(progressReport(view, home))
    else if (await review.ask(view, view.plan)) hasToldAnswered = false
    if (!leave && view.sent && view.stay !== 'unsent' && !hasToldAnswered) {
      hasToldAnswered = true
      output.emit(...answeredReport(view, home))
    }
    if (request) await admission.ask(view, request)
  }
}

async function conclude(attendance: Attendance, result: Result): Promise<number> {
  const { watch, options, output } = attendance
  const failure = await saveTimes(attendance, result)
  output.emit(...resultReport(watch.view, result))
  const unconfirmed = await linger(attendance)
  await withdrawFromRuledOut(attendance)
  warnOf(attendance, watch.view)
  if (unconfirmed.length > 0)
    output.warn(`${listed(unconfirmed)} may not have the result yet.${resumeHint(options.home)}`)
  if (failure) throw failure
  return exitOf(result)
}
