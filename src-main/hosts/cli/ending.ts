/** The waits around a result that the headless peer already has. */
import type { Api } from '../../../shared/api/api.ts'
import type { PlanView } from '../../../shared/api/views.ts'
import type { PlanWatch } from './watch.ts'

const SECONDS = {
  /** For the board's word on whether a result still stands, and for it to hear that this peer has one. */
  board: 10,
  /** After no solution, for someone's changed answers. */
  relax: 5,
  /** For someone who can get the result only from this peer. */
  linger: 60,
}

export interface Waiting {
  /** Replaces the default seconds. */
  wait?: number
  interrupted(): boolean
}

async function waitWhile(
  watch: PlanWatch,
  seconds: number,
  { interrupted }: Waiting,
  test: (view: PlanView) => unknown,
): Promise<void> {
  for (
    const deadline = Date.now() + seconds * 1000;
    test(watch.view) && Date.now() < deadline && !interrupted();
  )
    await watch.next()
}

async function sync(api: Api, watch: PlanWatch, waiting: Waiting): Promise<void> {
  let synced = false
  const done = (): void => {
    synced = true
    watch.wake()
  }
  api.call('sync', { id: watch.view.id }).then(done, done)
  await waitWhile(watch, SECONDS.board, waiting, () => !synced)
}

/** Whether this peer is in a run, or every runner is online and one is about to begin. Staying for that is not waiting. */
export function isMeeting({ phase, waitsFor, seats, me, holders, problem }: PlanView): boolean {
  const runners = [...holders.ids, ...holders.volunteers]
  if (!runners.includes(me) || problem) return false
  const reachable = seats.every(({ id, online, skipped }) => !runners.includes(id) || skipped || online)
  return reachable && (phase === 'solving' || waitsFor?.kind === 'holders')
}

/** A result from before this command may have been reopened since. Returns a warning if nobody could say. */
export async function recheck(api: Api, watch: PlanWatch, waiting: Waiting): Promise<string | undefined> {
  if (!watch.view.result) return undefined
  await sync(api, watch, waiting)
  await waitWhile(
    watch,
    waiting.wait ?? SECONDS.relax,
    waiting,
    ({ result }) => result?.status === 'no-solution',
  )
  const { result, board } = watch.view
  return result?.status === 'scheduled' && !board.reached
    ? `The ${board.keeper} cannot be reached, so these are the times last agreed.`
    : undefined
}

/** An organiser who keeps the board stays until everyone has the result. Returns the names of those who may not. */
export async function linger(api: Api, watch: PlanWatch, waiting: Waiting): Promise<string[]> {
  const unconfirmed = ({ role, result, seats, board }: PlanView): string[] =>
    role === 'organiser' && result && board.keeper === 'organiser'
      ? seats
          .filter(({ joined, informed, skipped }) => joined && !informed && !skipped)
          .map(({ name }) => name)
      : []
  if (watch.view.board.reached) await sync(api, watch, waiting)
  await waitWhile(watch, waiting.wait ?? SECONDS.linger, waiting, (view) => unconfirmed(view).length > 0)
  return unconfirmed(watch.view)
}
