/** A plan that has no result yet, as events and as lines. */
import { listAttempts } from '../../../../shared/api/routes.ts'
import { mailToExpect } from '../../../../shared/mail/addressees.ts'
import { listed } from '../../../../shared/words/text.ts'
import { formatInstant } from '../../../../shared/time/time.ts'
import { trusteesAwaited } from '../../../../shared/api/trustees.ts'
import type { PlanView, SeatView, Stay } from '../../../../shared/api/views.ts'
import { timeIn, trusteesOf, type Report } from '../report.ts'
import { adviceOnWait } from '../advice.ts'

const STAY: Record<Stay, string> = {
  unsent: 'the plan’s board cannot be reached, so it does not have your answer yet',
  unsealed: 'the holders are not known yet, so your answer cannot be sealed',
  holder: 'it is one of those that compute the result',
  volunteer: 'your answers stay on it',
  everyone: 'under psyncbb everyone takes part in the run',
  keeper: 'with no relay to keep the plan, the others can reach it only here',
  admits: 'you admit people by hand',
}

function waitLine(view: PlanView): string {
  const { waitsFor, seats, board, me } = view
  if (!waitsFor) return 'Everyone has answered.'
  const { kind, who, until } = waitsFor
  const names = listed(
    who.map((id) => (id === me ? 'you' : (seats.find((seat) => seat.id === id)?.name ?? id))),
  )
  const what = {
    board: `the ${board.keeper} to be reachable${board.attempts?.length ? `. Tried ${listAttempts(board.attempts)}` : ''}`,
    admission: `the organiser to admit ${names}`,
    answers: `${names} to answer`,
    list: 'the open list to close',
    keys: `${names} to join, so that your answer can be sealed`,
    sealing: `${names} to come online once more`,
    holders: `${names} to come online`,
    trustees: trusteesAwaited(view),
  }[kind]
  return `Waiting for ${what}${until === undefined ? '' : `, until ${timeIn(until, view)} at the latest`}.`
}

export function progressReport(view: PlanView, home: string | undefined): Report {
  const { runs, progress, stopping, waitsFor } = view
  const ids = (test: (seat: SeatView) => boolean): string[] => view.seats.filter(test).map(({ id }) => id)
  const routes = Object.fromEntries(view.seats.flatMap(({ id, route }) => (route ? [[id, route]] : [])))
  if (view.phase === 'solving') {
    const fraction = progress === undefined ? undefined : Math.floor(progress * 20) / 20
    const line = fraction
      ? `Solving: about ${Math.round(fraction * 100)}%`
      : `Solving. Ctrl-C stops with ${view.plan?.search ? 'no schedule' : 'the best schedule so far'}.`
    return [
      { event: 'progress', phase: 'solving', fraction, stopping, runs, routes },
      stopping ? 'Stopping.' : line,
    ]
  }
  const asked = view.phase !== 'gathering' && view.phase !== 'knocking'
  return [
    {
      event: 'progress',
      phase: 'waiting',
      admitted: view.phase !== 'knocking',
      absent: ids(({ joined }) => !joined),
      offline: ids(({ joined, online }) => joined && !online),
      undecided: ids(({ online, accepted }) => asked && online && !accepted),
      runs,
      routes,
      waitsFor: waitsFor && { ...waitsFor, until: waitsFor.until && formatInstant(waitsFor.until) },
    },
    waitLine(view),
    ...adviceOnWait(view, home),
  ]
}

/** `delivered: false` marks an answer that is only kept here. */
export function answeredReport(view: PlanView, home: string | undefined): Report {
  const { holders, stay, result, plan, sent, answeredElsewhere } = view
  const needed = stay !== undefined && !result
  const delivered = Boolean(result ?? answeredElsewhere) || (sent && stay !== 'unsent')
  const event = {
    event: 'answered',
    holders: [...holders.ids, ...holders.volunteers],
    trustees: trusteesOf(view),
    needed,
    ...(!delivered && { delivered }),
  }
  const back = (words: string): string => (home === undefined ? '' : ` ${words}: tacit resume --home ${home}`)
  if (result) return [event]
  if (!delivered)
    return [
      event,
      `Not sent yet: ${plan ? 'the plan’s board does not have your answer' : 'the plan cannot be reached'}. Your answers are kept on this device only.${back('To try again')}`,
    ]
  if (needed)
    return [
      event,
      `Answered. This app must be online before there is a result: ${STAY[stay]}.${back('To come back')}`,
      ...adviceOnWait(view, home),
    ]
  return [
    event,
    `Answered. Nothing more is needed from you.${mailToExpect(view) ? ' The result comes by mail.' : ''}${back('To see the result later')}`,
  ]
}
