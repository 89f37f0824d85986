/** Deadlines count ticks rather than time, so that a computer that slept or was busy blames nobody else. */
export const TIMING = {
  /** While runners are linked, each tick sends a ping on every stream. */
  tickMs: 4_000,
  /** A stream that carried nothing for this long is lost. */
  silentTicks: 5,
  /** A run in which no party sent anything for this long has failed. */
  stallTicks: 30,
  /** For the first message on a stream, and for its answer. */
  greetingMs: 15_000,
  /** The pause between tries grows from the first to the second, or to the third where nothing presses. */
  retryMs: 100,
  slowestRetryMs: 60_000,
  restingRetryMs: 600_000,
  /** How long the side whose turn it is not to dial leaves to the other. */
  deferenceMs: 1_500,
  /** How far runners' clocks may differ. */
  skewMs: 15 * 60_000,
}

export type Timing = typeof TIMING
