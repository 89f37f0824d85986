/** What the parts of one command's attendance at a plan share. */
import type { Pair } from '../../../../shared/answers/preferences.ts'
import type { Api } from '../../../../shared/api/api.ts'
import type { PlanView } from '../../../../shared/api/views.ts'
import { InputError } from '../../../../shared/errors.ts'
import type { ResolvedPlan } from '../../../../shared/plan/plan.ts'
import type { Output } from '../output.ts'
import type { Signals } from '../signals.ts'
import { viewNow, type PlanWatch } from '../watch.ts'
import type { Questions } from './questions.ts'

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

export interface Attendance {
  /** The plan's. */
  id: string
  api: Api
  watch: PlanWatch
  options: AttendOptions
  output: Output
  questions: Questions
  signals: Signals
}

/** Any other plan is reviewed when all have joined, and is cancelled if someone leaves. */
export function goesAheadByItself({ holders, deadline, open, hideGuests }: ResolvedPlan): boolean {
  return holders !== undefined || deadline !== undefined || Boolean(open) || Boolean(hideGuests)
}

export function resumeHint(home: string | undefined): string {
  return home ? ` To carry on: tacit resume --home ${home}` : ''
}

/** One who fails through their own input, with no home to resume from, frees the seat or cancels. */
export async function orStepBack<T>({ id, api, options }: Attendance, work: () => T): Promise<T> {
  try {
    return work()
  } catch (error) {
    if (!options.home) await api.call('leave', { id, retry: true })
    throw error
  }
}

/** A command that failed because the plan had moved on is no error: the next view says what to do. */
export async function unlessOvertaken(api: Api, seen: PlanView, command: Promise<unknown>): Promise<void> {
  const standing = ({ terms, phase, hosting }: PlanView): string =>
    JSON.stringify([terms, phase, hosting?.requests])
  try {
    await command
  } catch (error) {
    const hasMovedOn = standing(await viewNow(api, seen.id)) !== standing(seen)
    if (!(error instanceof InputError && hasMovedOn)) throw error
  }
}
