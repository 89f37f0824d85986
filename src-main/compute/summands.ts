/** From a runner's own answers and the shares that were sealed to it, to its summands of everyone's tables. */
import type { Answers } from '../../shared/answers/answers.ts'
import type { ResolvedPlan } from '../../shared/plan/plan.ts'
import { breathe } from '../solver/mpc/duplex.ts'
import { addInto, type Words } from '../solver/mpc/words.ts'
import { transposed, type Summands, type Table, type Tally } from '../solver/sealed/tables.ts'
import type { Job } from './job.ts'
import { readShare } from './shares.ts'
import {
  concerns,
  hardshipsIn,
  hasHardshipsIn,
  scopesIn,
  talliesOf,
  vetoesIn,
  type Scope,
} from './tallies.ts'

/** `reduced` is the job's reduced plan, whose meetings are the variables. */
export async function summandsOf(
  me: string,
  job: Job,
  reduced: ResolvedPlan,
  own: Answers,
  sealed: Map<string, Uint8Array>,
): Promise<Summands> {
  const scopes = scopesIn(job.plan.meetings.filter(({ id }) => job.meetings.includes(id)))
  const scopesOf = (id: string): Scope[] => scopes.filter(({ meetings }) => concerns(meetings, id))
  const sums = scopes.map(({ count, meetings }): Tally => ({
    costs: new Int32Array(count),
    nevers: meetings.map(() => new Int32Array(count)),
    hardships: job.plan.ifNone && meetings.length === 1 ? new Int32Array(count) : undefined,
  }))
  const addTally = (id: string, scope: Scope, tally: Words | undefined): void => {
    const { costs, nevers } = sums[scopes.indexOf(scope)]
    for (const [at, sum] of [costs, ...vetoesIn(scope, id).map((side) => nevers[side])].entries())
      if (tally) addInto(sum, tally.subarray(at * scope.count, (at + 1) * scope.count))
  }

  const addHardships = (id: string, scope: Scope, table: () => Words | undefined): void => {
    const { hardships } = sums[scopes.indexOf(scope)]
    const words = hardships && hasHardshipsIn(scope, id) && table()
    if (words) addInto(hardships, words)
  }

  const ownScopes = scopesOf(me)
  for (const scope of ownScopes) addHardships(me, scope, () => hardshipsIn(job.plan, own, scope))
  talliesOf(job.plan, me, own, ownScopes).forEach((tally, at) => addTally(me, ownScopes[at], tally))
  const senders = reduced.participants.map(({ id }) => id).filter((id) => !job.runners.includes(id))
  for (const id of senders) {
    const bytes = sealed.get(id)
    const theirs = scopesOf(id)
    const share = bytes && readShare(bytes, id, theirs)
    share?.tallies.forEach((tally, at) => addTally(id, theirs[at], tally()))
    share?.hardships.forEach((table, at) => addHardships(id, theirs[at], table))
    await breathe()
  }
  return scopes.map((scope, at) => tableIn(reduced, scope, sums[at]))
}

/** The same table over the reduced plan's variables, without the starts that are too early. */
function tableIn({ meetings }: ResolvedPlan, scope: Scope, entries: Tally): Table<Tally> {
  const variables = scope.meetings.map(({ id }) => meetings.findIndex((meeting) => meeting.id === id))
  const [rows, columns] = variables.map((variable) => meetings[variable].starts.length)
  const [allRows, allColumns] = scope.meetings.map(({ starts }) => starts.length)
  if (variables.length === 1)
    return { scope: variables, entries, cells: scope.cells.subarray(allRows - rows) }

  const isWhole = rows === allRows && columns === allColumns
  const cells = isWhole ? scope.cells : new Int32Array(rows * columns)
  for (let row = 0; !isWhole && row < rows; row++) {
    const end = (allRows - rows + row + 1) * allColumns
    cells.set(scope.cells.subarray(end - columns, end), row * columns)
  }
  if (variables[0] < variables[1]) return { scope: variables, entries, cells }
  const nevers = [...entries.nevers].reverse()
  return { scope: variables.reverse(), entries: { ...entries, nevers }, cells: transposed(cells, columns) }
}
