/**
 * A plan's computation, from answers to one's own times, with no I/O but a Channel among the runners.
 *
 * Under `sealed`, others leave shares (`shareAnswers`), the runners turn them into committed shares of the
 * result (`compute`), and each participant later opens its own part (`openResult`).
 */
export type { Opening } from '../solver/sealed/output.ts'
export { outputsFor, type Job } from './job.ts'
export { openResult, type Opened } from './result.ts'
export { compute, solveInTurns, type Computed } from './run.ts'
export { checkShare, sharingOf, shareAnswers } from './shares.ts'
