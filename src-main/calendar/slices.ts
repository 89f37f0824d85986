/** Long work that can pause, so that a large calendar does not leave peers and the window unanswered. */
import { nextTurn } from '#platform/runtime'

/** Yields wherever it may be paused. */
export type Work<T> = Generator<undefined, T>

const SLICE_MS = 20

export function atOnce<T>(work: Work<T>): T {
  for (;;) {
    const step = work.next()
    if (step.done) return step.value
  }
}

export async function inSlices<T>(work: Work<T>): Promise<T> {
  for (let began = performance.now(); ;) {
    const step = work.next()
    if (step.done) return step.value
    if (performance.now() - began < SLICE_MS) continue
    await nextTurn()
    began = performance.now()
  }
}
