/** Follows the engine's events as a loop rather than as callbacks. */
import type { Api } from '../../../shared/api/api.ts'
import type { PlanView } from '../../../shared/api/views.ts'

export class PlanWatch {
  readonly close: () => void
  private wakeUp: (() => void) | undefined
  private woken = false

  constructor(
    api: Api,
    public view: PlanView,
  ) {
    this.close = api.subscribe((event) => {
      if (event.type !== 'plan' || event.plan.id !== view.id) return
      this.view = event.plan
      this.wake()
    })
  }

  /** Starts from the plan as it is now, so that nothing between a command and this call is missed. */
  static async of(api: Api, view: PlanView): Promise<PlanWatch> {
    const watch = new PlanWatch(api, view)
    const now = await findView(api, view.id)
    if (now && watch.view === view) watch.view = now
    return watch
  }

  /** The plan as it is now. `next` then waits for a change from this. */
  look(): PlanView {
    this.woken = false
    return this.view
  }

  wake(): void {
    this.woken = true
    this.wakeUp?.()
  }

  /** Resolves at the next change or `wake`, and after half a second in any case. */
  async next(): Promise<void> {
    if (!this.woken) {
      let timer: NodeJS.Timeout | undefined
      await new Promise<void>((resolve) => {
        this.wakeUp = resolve
        timer = setTimeout(resolve, 500)
      })
      clearTimeout(timer)
    }
    this.woken = false
  }

  async until(test: (view: PlanView) => unknown): Promise<PlanView> {
    while (!test(this.view)) {
      if (this.view.problem) throw new Error(this.view.problem.message)
      await this.next()
    }
    return this.view
  }
}

export async function findView(api: Api, id: string): Promise<PlanView | undefined> {
  return (await api.call('snapshot', { only: [id] })).plans.at(0)
}

export async function viewNow(api: Api, id: string): Promise<PlanView> {
  const view = await findView(api, id)
  if (!view) throw new Error('The plan is no longer here.')
  return view
}
