/** The waits around a result that the headless peer already has. */
import type { PlanView } from '../../../../shared/api/views.ts'
import type { Attendance } from './attendance.ts'

const SECONDS = {
  /** For the board's word on whether a result still stands, and for it to hear that this peer has one. */
  board: 10,
  /** After no solution, for someone's changed answers. */
  relax: 5,
  /** For someone who can get the result only from this peer. */
  linger: 60,
}

async function waitWhile(
  { watch, signals }: Attendance,
  seconds: number,
  test: (view: PlanView) => unknown,
): Promise<void> {
  const deadline = Date.now() + seconds * 1000
  while (test(watch.view) && Date.now() < deadline && !signals.isPending) await watch.next()
}

/** The seconds to wait for other people. */
const patienceOf = ({ options }: Attendance, usual: number): number =>
  options.leave ? 0 : (options.wait ?? usual)

async function sync(attendance: Attendance): Promise<void> {
  const { id, api, watch } = attendance
  let synced = false
  const done = (): void => {
    synced = true
    watch.wake()
  }
  api.call('sync', { id }).then(done, done)
  await waitWhile(attendance, SECONDS.board, () => !synced)
}

/** Whether this peer is in a run, or every runner is online and one is about to begin. Staying for that is not waiting. */
export function isRunAtHand({ phase, waitsFor, seats, me, holders, problem }: PlanView): boolean {
  const runners = [...holders.ids, ...holders.volunteers]
  if (!runners.includes(me) || problem) return false
  const reachable = seats.every(({ id, online, skipped }) => !runners.includes(id) || skipped || online)
  return reachable && (phase === 'solving' || waitsFor?.kind === 'holders')
}

/** A result from before this command may have been reopened since. Warns if nobody could say. */
export async function recheck(attendance: Attendance): Promise<void> {
  const { watch, output } = attendance
  if (!watch.view.result) return
  await sync(attendance)
  await waitWhile(
    attendance,
    patienceOf(attendance, SECONDS.relax),
    ({ result }) => result?.status === 'no-solution',
  )
  const { result, board } = watch.view
  // A plan that is over asks nobody, and so has no failed attempts.
  if (result?.status === 'scheduled' && board.attempts)
    output.warn(`The ${board.keeper} cannot be reached, so these are the times last agreed.`)
}

/** An organiser who keeps the board stays until everyone has the result. Returns the names of those who may not. */
export async function linger(attendance: Attendance): Promise<string[]> {
  const { watch } = attendance
  const unconfirmed = ({ role, result, seats, board }: PlanView): string[] =>
    role === 'organiser' && result && board.keeper === 'organiser'
      ? seats
          .filter(({ joined, informed, skipped }) => joined && !informed && !skipped)
          .map(({ name }) => name)
      : []
  if (watch.view.board.reached) await sync(attendance)
  await waitWhile(attendance, patienceOf(attendance, SECONDS.linger), (view) => unconfirmed(view).length > 0)
  return unconfirmed(watch.view)
}
