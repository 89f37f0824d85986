/** Checks a draft as the engine will, so that a plan that cannot work is caught before anyone is invited. */
import { effortWarning } from '../../shared/effort.ts'
import { messageOf } from '../../shared/errors.ts'
import type { Plan, ResolvedPlan } from '../../shared/plan.ts'
import { resolvePlan } from '../../shared/resolve.ts'
import { planOf, type Draft } from './draft.ts'
import { shaped } from './templates.ts'

export type Review =
  { plan: Plan; as: string; resolved: ResolvedPlan; effort?: string; fault?: undefined } | { fault: string }

/** The engine names a file's fields. The form has labels in their place. */
const LABELS: [RegExp, string][] = [
  [/^rules\[\d+\]/, 'The rule'],
  [/^times\.hours/, 'The hours'],
  [/^times\.days has no day/, 'None of the chosen weekdays falls'],
  [/^times\b/, 'The plan'],
  [/\btimes\.hours/, 'the hours'],
  [/^meetings\b/, 'The meetings'],
  [/^protocol psyncbb/, 'P-SyncBB'],
  [/the protocol sealed/, 'the sealed protocol'],
  [/([^.])$/, '$1.'],
]

export function review(draft: Draft): Review {
  try {
    const { plan, as } = planOf(draft)
    const resolved = resolvePlan(plan)
    return { plan, as, resolved, effort: effortWarning(resolved) }
  } catch (error) {
    const titled = messageOf(error).replace(
      /^meetings\[(\d+)\] \(".*?"\)/,
      (_, index) => `“${shaped(draft).meetings[index].title}”`,
    )
    return { fault: LABELS.reduce((text, [field, label]) => text.replace(field, label), titled) }
  }
}
