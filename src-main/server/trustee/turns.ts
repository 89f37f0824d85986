/**
 * Plans take turns at being open, since only an open plan takes memory and can run. Large ones have a queue of their
 * own, so that they never hold up the small.
 *
 * Half of the turns are kept for plans that another runner is calling about. Without that, two trustees could each
 * fill theirs with other plans, and wait for one another.
 */
export const OPEN_AT_ONCE = { small: 16, large: 2 }

export class Turns<Plan> {
  private readonly open = new Set<Plan>()
  /** Each in the order of asking. */
  private readonly called = new Set<Plan>()
  private readonly uncalled = new Set<Plan>()

  constructor(
    private readonly atOnce: number,
    private readonly begin: (plan: Plan) => void,
  ) {}

  /** Whether some plan waits for a turn that an open one could give up. */
  get isPressed(): boolean {
    return this.called.size + this.uncalled.size > 0
  }

  ask(plan: Plan, isCalled: boolean): void {
    if (this.open.has(plan) || this.called.has(plan)) return
    if (isCalled) this.uncalled.delete(plan)
    const queue = isCalled ? this.called : this.uncalled
    queue.add(plan)
    this.fill()
  }

  /** It needs no turn any more, or no longer waits for one. */
  end(plan: Plan): void {
    for (const plans of [this.open, this.called, this.uncalled]) plans.delete(plan)
    this.fill()
  }

  private fill(): void {
    this.fillFrom(this.called, this.atOnce)
    this.fillFrom(this.uncalled, this.atOnce / 2)
  }

  private fillFrom(queue: Set<Plan>, limit: number): void {
    for (const plan of queue) {
      if (this.open.size >= limit) return
      queue.delete(plan)
      this.open.add(plan)
      // Later, since a plan that cannot be opened ends its turn at once.
      queueMicrotask(() => this.open.has(plan) && this.begin(plan))
    }
  }
}
