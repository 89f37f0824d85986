/** The fixed search on a back end that hides nothing. It takes the same steps, in a fraction of the time. */
import type { Answers } from '../../../shared/answers/answers.ts'
import type { ResolvedPlan } from '../../../shared/plan/plan.ts'
import { problemOf } from '../../../shared/answers/tables.ts'
import { Clear } from '../../solver/mpc/testing/clear.ts'
import { addInto } from '../../solver/mpc/words.ts'
import { fixedSearch } from '../../solver/sealed/fixed/index.ts'
import { summandsOf } from '../summands.ts'
import { envelopesOf, jobOf } from './jobs.ts'

/** `values` has the index of each meeting's start, if a schedule or a nearest one was found. */
export async function searchInTheClear(plan: ResolvedPlan, answers: Answers[], changes = {}) {
  const job = jobOf(plan, 2, changes)
  const shares = envelopesOf(job, answers)
  const [summands, others] = await Promise.all(
    job.runners.map((id, at) => summandsOf(id, job, plan, answers[at], shares[at])),
  )
  summands.forEach(({ entries }, table) => {
    addInto(entries.costs, others[table].entries.costs)
    if (entries.hardships) addInto(entries.hardships, others[table].entries.hardships!)
    entries.nevers.forEach((counts, at) => addInto(counts, others[table].entries.nevers[at]))
  })

  const mpc = new Clear()
  const run = { mpc, problem: problemOf(plan, [0, 1]), summands, control: { stopped: async () => false } }
  const choice = (await fixedSearch(run, plan.ifNone === 'nearest'))!
  const [allowed, nearest, proven, ...values] = await Promise.all(
    [choice.allowed, choice.nearest, choice.proven, ...choice.values].map(
      async (x) => (await mpc.open(x))[0],
    ),
  )
  return { values: allowed || nearest ? values : undefined, proven: proven === 1 }
}
