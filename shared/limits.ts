export const LIMITS = {
  participants: 32,
  meetings: 12,
  /** Candidate starts of one meeting. */
  starts: 2_000,
  /** Cells in all pair tables together. */
  pairCells: 4_000_000,
  /** From a plan's first start to its last end. */
  years: 10,
  calendarBytes: 50 * 1024 * 1024,
  /** A plan or preferences file. */
  documentBytes: 5 * 1024 * 1024,
  /** Characters in a title or name. */
  text: 200,
} as const
