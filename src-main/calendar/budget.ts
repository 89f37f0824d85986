/** Work is counted in steps, not timed, so that a calendar reads the same on every machine. */

/** A step is about one day tested against a rule. */
export const STEPS = {
  /** For all repeating events of one file. */
  file: 40_000_000,
  /** For one of them. */
  series: 4_000_000,
  /** For all zone definitions of one file. */
  zones: 20_000_000,
  /** The price of a separate stretch of busy time, which has to be kept, sorted and drawn. */
  interval: 50,
} as const

const SPENT = new Error('out of steps')

export class Budget {
  constructor(public left: number) {}

  spend(steps: number): void {
    this.left -= steps
    if (this.left < 0) throw SPENT
  }

  /** Runs `work` on a share of what is left. False if it, or a zone that it consulted, ran out. */
  attempt(share: number, work: (budget: Budget) => void): boolean {
    const budget = new Budget(share)
    const done = affordable(() => work(budget))
    this.left -= share - Math.max(budget.left, 0)
    return done
  }
}

/** False if `work` was stopped because a budget ran out. */
export function affordable(work: () => unknown): boolean {
  try {
    work()
    return true
  } catch (error) {
    if (error !== SPENT) throw error
    return false
  }
}
