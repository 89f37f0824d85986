/** Checks a draft as the engine will, so that a plan that cannot work is caught before anyone is invited. */
import { effortWarning } from '../../shared/plan/effort.ts'
import type { Plan, ResolvedPlan } from '../../shared/plan/plan.ts'
import { resolvePlan } from '../../shared/plan/resolve.ts'
import { MINUTE } from '../../shared/time/time.ts'
import { warningsOfPlan } from '../../shared/plan/warnings.ts'
import type { Draft } from './draft.ts'
import { faultText } from './faults.ts'
import { planOf } from './finish.ts'
import { shaped } from './templates.ts'

export type Review =
  | { plan: Plan; as: string; resolved: ResolvedPlan; effort?: string; warnings: string[]; fault?: undefined }
  | { fault: string }

function warningsOfDates({ meetings, deadline, notice = 0 }: ResolvedPlan, now: number): string[] {
  const last = Math.min(...meetings.map(({ starts }) => starts[starts.length - 1]))
  const first = Math.min(...meetings.map(({ starts }) => starts[0]))
  if (last < now + notice * MINUTE) return ['These dates are past, or too soon to give anyone notice.']
  if (deadline === undefined || deadline <= now || deadline <= first) return []
  return [`Answers are due only after ${deadline > last ? 'all' : 'some'} of these times have passed.`]
}

export function review(draft: Draft, now: number): Review {
  try {
    const { plan, as } = planOf(draft)
    const resolved = resolvePlan(plan)
    const warnings = [...warningsOfPlan(plan), ...warningsOfDates(resolved, now)]
    return { plan, as, resolved, warnings, effort: effortWarning(resolved) }
  } catch (error) {
    return {
      fault: faultText(
        error,
        shaped(draft).meetings.map(({ title }) => title),
      ),
    }
  }
}
