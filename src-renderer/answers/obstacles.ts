/** What one's own app can see, before Send, that would leave no schedule. It never raises a false alarm. */
import type { Answers } from '../../shared/answers/answers.ts'
import type { ResolvedPlan } from '../../shared/plan/plan.ts'
import type { Pair } from '../../shared/answers/preferences.ts'
import { canBeMet, leadsOf } from '../../shared/plan/rules.ts'
import { listed } from '../../shared/words/text.ts'
import { MINUTE } from '../../shared/time/time.ts'
import { breaches, wishText } from './wishes.ts'

/** By meeting, the indices of the starts that are still possible. An optional person rules none out. */
function openStarts({ meetings }: ResolvedPlan, me: string, answers: Answers, earliest: number): number[][] {
  // A plan that lies wholly in the past is solved as written.
  const from = meetings.some(({ starts }) => starts[starts.length - 1] >= earliest) ? earliest : -Infinity
  return meetings.map(({ starts, required }, m) =>
    [...starts.keys()].filter(
      (k) => starts[k] >= from && !(required.includes(me) && answers.starts[m][k] === 'never'),
    ),
  )
}

/** For each two meetings whose musts cannot hold at any of these starts: those musts, in words. */
function failingMusts(
  plan: ResolvedPlan,
  me: string,
  { pairs, zone }: Answers,
  open: number[][],
): string[][] {
  const indexOf = (id: string): number => plan.meetings.findIndex((meeting) => meeting.id === id)
  const byMeetings = new Map<string, Pair[]>()
  for (const pair of pairs) {
    if (pair.cost !== 'never' || !plan.meetings[indexOf(pair.meetings[0])].required.includes(me)) continue
    const key = JSON.stringify(pair.meetings.toSorted())
    byMeetings.set(key, [...(byMeetings.get(key) ?? []), pair])
  }
  const leads = leadsOf(plan)
  return [...byMeetings.values()]
    .filter((musts) => {
      const [i, j] = musts[0].meetings.map(indexOf)
      const one = plan.meetings[i]
      const other = plan.meetings[j]
      const broken = breaches(musts, one, other, zone)
      const allowed = (gap: number): boolean =>
        gap >= (leads[i][j] ?? -Infinity) || -gap >= (leads[j][i] ?? -Infinity)
      return !open[i].some((a) =>
        open[j].some((b) => !broken(a, b) && allowed(other.starts[b] - one.starts[a])),
      )
    })
    .map((musts) => musts.map((must) => wishText(must, plan)))
}

/** Musts that no answers and no further dates would meet, as a rule of the plan says otherwise. */
function contradictions(plan: ResolvedPlan, me: string, answers: Answers): string[] {
  const all = plan.meetings.map(({ starts }) => [...starts.keys()])
  return failingMusts(plan, me, answers, all).map((musts) =>
    musts.length > 1
      ? `Your musts cannot all be met in this plan: ${listed(musts)}.`
      : `This must goes against the plan’s rules or dates: ${musts[0]}.`,
  )
}

/** Sentences for the user, on the first kind of obstacle that there is. `now` is the present. */
export function obstacles(plan: ResolvedPlan, me: string, answers: Answers, now: number): string[] {
  const contradicted = contradictions(plan, me, answers)
  if (contradicted.length > 0) return contradicted

  const open = openStarts(plan, me, answers, now + (plan.notice ?? 0) * MINUTE)
  const closed = plan.meetings.filter((_, m) => open[m].length === 0).map(({ title }) => `“${title}”`)
  if (closed.length > 0)
    return [`Your answers leave no time for ${listed(closed)}. Paint over one that you could make.`]

  const unmet = failingMusts(plan, me, answers, open)
  if (unmet.length > 0) return unmet.map((musts) => `Your times leave no way to have ${listed(musts)}.`)

  const meetings = plan.meetings.map((meeting, m) => ({
    ...meeting,
    starts: open[m].map((k) => meeting.starts[k]),
  }))
  return canBeMet({ ...plan, meetings })
    ? []
    : ['Your answers leave too little time for all of your meetings.']
}
