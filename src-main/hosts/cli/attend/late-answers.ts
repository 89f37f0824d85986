/** Answers that came too late for the result are not dropped: the organiser is told of any time that they rule out. */
import { viewNow } from '../watch.ts'
import type { Attendance } from './attendance.ts'
import { warnOf } from './warnings.ts'

const QUESTION = 'Send your new answers, and tell the organiser?'

async function agrees({ options, signals, watch, questions }: Attendance): Promise<boolean> {
  if (options.yes) return true
  for (; !signals.isPending; await watch.next()) {
    const answer = questions.poll(QUESTION, QUESTION)
    if (answer !== undefined) return answer
  }
  return false
}

export async function withdrawFromRuledOut(attendance: Attendance): Promise<void> {
  const { id, api, watch, options, output } = attendance
  const isLate = watch.view.warningDetails.some(({ code }) => code === 'changed-too-late')
  if (!options.newAnswers || !isLate) return
  await api.call('sync', { id })
  const view = await viewNow(api, id)
  warnOf(attendance, view)
  const meetings = view.warningDetails.flatMap(({ code, meeting }) => (code === 'ruled-out' && meeting) || [])
  if (meetings.length === 0 || !(await agrees(attendance))) return
  for (const meeting of meetings) await api.call('withdraw', { id, meeting })
  await api.call('sync', { id })
  output.warn('Your new answers are sent, and the organiser is told that you can no longer make it.')
}
