/** A run in the model: the runners pool their inputs and try every schedule. */
import { attends } from '../../../../shared/plan/plan.ts'
import { allSchedules, scheduleCost } from '../../../../shared/testing/oracle.ts'
import { MINUTE } from '../../../../shared/time/time.ts'
import { runnersOf } from '../../../session/rules/call.ts'
import { withOutcome } from '../../../session/rules/outcomes.ts'
import { resultOf } from '../../../session/records/verdict.ts'
import { answersTo } from '../../../session/rules/sending.ts'
import { withUseCounted } from '../../../session/shell/work.ts'
import type { ModelSession } from './session.ts'
import { questionOf } from '../question.ts'

const STATS = { solveMs: 0, rounds: 0, bytes: 0 }

/** What one runner brings to a call: by seat and meeting, its own costs and those that it was sent. */
export function inputsOf(call, session: ModelSession) {
  const { roster, send, seats } = session.look().overview
  const { plan } = roster
  const { starts } = answersTo(plan, send)
  const costs = new Map(call.counted.map(({ id, record }) => [id, session.unsealed.get(record)]))
  costs.set(session.state.me, Object.fromEntries(plan.meetings.map(({ id }, at) => [id, starts[at]])))
  const keys = call.counted.map(({ id }) => seats.find((seat) => seat.id === id).claim.key)
  const used = new Map(seats.map((seat) => [seat.peer, seat.used]))
  return { call, plan, costs, keys, used, runners: runnersOf(call) }
}

/** In place of commitments, a part has the schedule itself. In place of sealed openings, it has their readers' keys. */
export function signPart(state, { call, plan, keys, used }, everyone) {
  const question = questionOf(call, plan)
  const { meetings } = question
  const answers = question.participants.map(({ id }) => {
    const own = everyone.map(({ costs }) => costs.get(id)).find(Boolean)
    return { zone: 'UTC', pairs: [], starts: meetings.map((meeting) => own[meeting.id]) }
  })
  let best = { cost: Infinity, starts: [] }
  for (const starts of allSchedules(question)) {
    const cost = scheduleCost(question, answers, starts)
    if (cost < best.cost) best = { cost, starts }
  }
  const schedule = Object.fromEntries(best.starts.map((start, at) => [meetings[at].id, start]))
  const part = {
    kind: 'verdict',
    call,
    proven: true,
    solveMs: 0,
    commitments: [schedule],
    common: {},
    sealedOpenings: keys,
  }
  const counted = withUseCounted(withUseCounted(state, call, used, 'runs'), call, used, 'results')
  return { ...counted, prepared: { part, stats: STATS } }
}

export function readVerdict(state, { call, parts, send, vouched }, { terms, roster }) {
  const [{ commitments, sealedOpenings: keys }] = parts.map(({ entry }) => entry)
  const [schedule] = commitments
  const counted =
    vouched && keys[call.counted.findIndex(({ peer }) => peer === state.self)] === state.keys.public
  const plan = send?.plan ?? roster.plan
  const meetings = plan.meetings
    .filter((meeting) => counted && attends(meeting, state.me) && meeting.id in schedule)
    .map(({ id, title, minutes }) => ({
      id,
      title,
      start: schedule[id],
      end: schedule[id] + minutes * MINUTE,
      clash: false,
    }))
  const opened = { status: Object.keys(schedule).length > 0 ? 'scheduled' : 'no-solution', meetings }
  const result = resultOf(opened, { call, finished: true, stats: STATS }, state, { ...terms, plan })
  const { number, round, answers } = call
  return withOutcome(state, {
    number,
    round,
    answers,
    counted,
    send: call.counted.find(({ peer }) => peer === state.self)?.send,
    people: call.counted.map(({ id }) => id),
    result,
  })
}
