/** A runner's part in one run: the counts that it must store, the solver, and its signed part of the verdict. */
import { loadSolver } from '#platform/solver'
import type { Answers } from '../../../shared/answers/answers.ts'
import type { Result } from '../../../shared/api/views.ts'
import type { Call } from '../model/entries.ts'
import type { Overview } from '../model/overview.ts'
import type { Situation } from '../model/situation.ts'
import type { SessionState } from '../model/state.ts'
import { boardOf } from '../records/keys.ts'
import { sealPart } from '../records/verdict.ts'
import { jobOf } from '../rules/call.ts'
import { resultOf } from '../rules/result.ts'
import { answersTo } from '../rules/send/making.ts'
import { mayRun } from '../rules/send/standing.ts'
import { withUseCounted } from '../rules/send/uses.ts'
import type { Work } from './solver-run.ts'

/** A trustee's. */
const NO_ANSWERS: Answers = { zone: 'UTC', starts: [], pairs: [] }

/** Stores a change to the state as it is by then, or throws. */
type Update = (change: (state: SessionState) => SessionState) => void

export function workOn(call: Call, { state, opened }: Situation, overview: Overview, update: Update): Work {
  if (!mayRun(state, overview)) throw new Error('A run was joined without a Send')
  const { send, roster, terms, seats } = overview
  const { plan } = roster
  const job = jobOf(call, plan, terms.organiser)
  const own = send ? answersTo(plan, send) : NO_ANSWERS
  const shares = new Map(
    call.counted.flatMap(({ id, record: answer }) => {
      const share = opened.get(answer)
      return share ? [[id, share] as const] : []
    }),
  )
  const keys = call.counted.map(({ id }) => seats.find((seat) => seat.id === id)?.claim?.key ?? '')
  const known = new Map(seats.map(({ peer = '', used }) => [peer, used]))
  // The count of results and the part are one write, and the part is posted from the state: no share leaves uncounted.
  const sign = (prepared: SessionState['prepared']): void =>
    update((latest) => ({ ...withUseCounted(latest, call, known, 'results'), prepared }))

  return {
    showsRounds: plan.protocol === 'sealed',
    async solve(channel, options) {
      const { compute, solveInTurns } = await loadSolver()
      update((latest) => withUseCounted(latest, call, known, 'runs'))
      if (plan.protocol === 'psyncbb') {
        const { finished, ...found } = await solveInTurns(channel, job, own, options)
        const scheduled = found.status === 'scheduled'
        return async (stats: Result['stats']) =>
          sign({
            part: {
              kind: 'verdict',
              call,
              finished,
              solveMs: stats.solveMs,
              commitments: [],
              scheduled,
              common: {},
              sealedOpenings: [],
            },
            stats,
            result: resultOf(found, { call, finished, stats }, state, { ...terms, plan }),
          })
      }
      const computed = await compute(channel, job, own, shares, options)
      return async (stats: Result['stats']) =>
        sign({
          part: await sealPart(
            boardOf(state),
            state.self,
            { call, job, keys, solveMs: stats.solveMs },
            computed,
          ),
          stats,
        })
    },
  }
}
