/** Deadlines count ticks rather than time, so that a computer that slept or was busy blames nobody else. */
export const TIMING = {
  /** Each tick sends a ping on every link. */
  tickMs: 4_000,
  /** A link that carried nothing for this long is lost. */
  silentTicks: 5,
  /** A run in which no party sent anything for this long has failed. */
  stallTicks: 30,
  /** For the first message on a link, and for its answer. */
  greetingMs: 15_000,
  /** Redialling starts at the first pause and doubles up to the second, or to the third once a plan is done. */
  retryMs: 100,
  slowestRetryMs: 5_000,
  restingRetryMs: 60_000,
  /** How long the side whose turn it is not to dial leaves to the other. */
  deferenceMs: 1_500,
}

export type Timing = typeof TIMING
