/** A clock that reads `start` now and runs on from there. Without a start it is the system's. */
export function clockFrom(start: number | undefined): () => number {
  const offset = start === undefined ? 0 : start - Date.now()
  return () => Date.now() + offset
}
