/** The two waits around a result that the headless peer already has. */
import type { PlanView } from '../../shared/views.ts'
import type { PlanWatch } from './watch.ts'

const SECONDS = {
  /** For the organiser's word on whether agreed times still stand. */
  confirm: 10,
  /** After no solution, for someone's changed answers. */
  relax: 5,
  /** For someone who missed the result. */
  linger: 60,
}
/** The plan's present terms follow close on a new link. */
const TERMS_MS = 750

export interface Waiting {
  /** Replaces the default seconds. */
  wait?: number
  interrupted(): boolean
}

async function waitWhile(
  watch: PlanWatch,
  ms: number,
  { interrupted }: Waiting,
  test: (view: PlanView) => unknown,
): Promise<void> {
  for (const deadline = Date.now() + ms; test(watch.view) && Date.now() < deadline && !interrupted();)
    await watch.next()
}

/** A result from before this command may have been reopened since. Returns a warning if nobody could say. */
export async function recheck(watch: PlanWatch, waiting: Waiting): Promise<string | undefined> {
  const { result, role } = watch.view
  const isDone = (view: PlanView): boolean => view.result !== undefined
  if (result?.status === 'no-solution')
    await waitWhile(watch, (waiting.wait ?? SECONDS.relax) * 1000, waiting, isDone)
  if (result?.status !== 'scheduled' || role === 'organiser') return undefined

  const host = ({ seats, organiser }: PlanView): PlanView['seats'][number] | undefined =>
    seats.find(({ id }) => id === organiser)
  await waitWhile(
    watch,
    SECONDS.confirm * 1000,
    waiting,
    (view) => isDone(view) && !host(view)?.online && !host(view)?.attempts,
  )
  if (!host(watch.view)?.online && isDone(watch.view))
    return 'The organiser cannot be reached, so these are the times last agreed.'
  await waitWhile(watch, TERMS_MS, waiting, isDone)
  return undefined
}

/** An organiser stays until everyone holds the result. Returns the names of those who may not. */
export async function linger(watch: PlanWatch, waiting: Waiting): Promise<string[]> {
  const unconfirmed = ({ role, result, seats }: PlanView): string[] =>
    role === 'organiser' && result
      ? seats.filter(({ joined, informed }) => joined && !informed).map(({ name }) => name)
      : []
  await waitWhile(
    watch,
    (waiting.wait ?? SECONDS.linger) * 1000,
    waiting,
    (view) => unconfirmed(view).length > 0,
  )
  return unconfirmed(watch.view)
}
