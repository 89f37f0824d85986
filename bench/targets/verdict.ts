/** One row of a report, and whether it missed its target. */
export interface Verdict {
  line: string
  missed: boolean
}
