import type { PlanView } from '../../../../shared/api/views.ts'
import { asksOfOrganiser } from '../advice.ts'
import type { Attendance } from './attendance.ts'

/** Prints what a view warns of, with the command that would help. */
export function warnOf({ options: { home, newAnswers }, output }: Attendance, view: PlanView): void {
  output.warnOnce(...view.warnings, ...asksOfOrganiser(view, home))
  if (view.answeredElsewhere && view.change && !newAnswers && !view.result)
    output.warnOnce(`${view.change} To do that: tacit resume --home ${home} --prefs FILE`)
}
