/** Tells the engine when the calendars of a plan that waits, or is still to come, say something new. */
import { inNextTurn } from '#platform/runtime'
import type { Settings } from '../settings.ts'
import { bookingsOf, type KnownPlan, type PlanFacts } from './facts.ts'
import type { LiveCalendars } from './live.ts'
import type { Sources } from './sources.ts'
import { PACE, type Pace, Watch } from './watch.ts'

interface Setup {
  settings: Settings
  sources: Sources
  liveCalendars?: LiveCalendars
  calendarPace?: Partial<Pace>
  now(): number
  plans(): PlanFacts[]
  /** Reads a plan's calendars, and calls `noted`. With `web` false, those on the web are as last fetched. */
  read(facts: KnownPlan, web: boolean): Promise<unknown>
  /** What else is to be tried again at each look at the web. */
  entries: { owing: boolean; catchUp(retry: boolean): Promise<void> }
  changed(): void
}

export class Following {
  private readonly watch: Watch
  /** By plan: what its calendars said when they were last read. */
  private readonly seen = new Map<string, string>()
  private announcing = false
  private closed = false

  constructor(private readonly setup: Setup) {
    this.watch = new Watch(
      { ...PACE, ...setup.calendarPace },
      (web) => void this.look(web),
      setup.liveCalendars,
    )
  }

  /** `expected`: if this is the plan's first reading, it is no news. */
  noted(facts: PlanFacts, said: string, expected: boolean): void {
    const news = this.seen.has(facts.id) ? this.seen.get(facts.id) !== said : !expected
    this.seen.set(facts.id, said)
    if (news && this.follows(facts)) this.announce()
  }

  /** Once for all that one round of reading finds. */
  announce(): void {
    if (this.announcing) return
    this.announcing = true
    inNextTurn(() => {
      this.announcing = false
      if (!this.closed) this.setup.changed()
    })
  }

  /** After a change of the plans, the calendars or the entries that are owed. */
  update(): void {
    if (this.closed) return
    const { sources, entries } = this.setup
    const all = this.setup.plans()
    for (const id of this.seen.keys()) if (!all.some((each) => each.id === id)) this.seen.delete(id)
    const plans = all
      .filter((facts) => this.follows(facts))
      .map(({ id, preferences }) => ({ id, calendars: sources.listFor(preferences) }))
    const calendars = plans.flatMap((plan) => plan.calendars)
    this.watch.set(
      calendars.flatMap(({ path }) => path ?? []),
      calendars.length > 0 || entries.owing,
    )
    // They may have changed while Tacit was closed.
    if (plans.some(({ id, calendars }) => calendars.length > 0 && !this.seen.has(id))) this.watch.soon()
  }

  /** Never rejects: a failure shows when the engine itself reads. */
  async look(web: boolean): Promise<void> {
    if (this.closed) return
    // All at once, so that plans share one fetch.
    const reads = this.followed().map((facts) => this.setup.read(facts, web))
    await Promise.allSettled([...reads, ...(web ? [this.setup.entries.catchUp(true)] : [])])
    if (web) this.update()
  }

  close(): void {
    this.closed = true
    this.watch.close()
  }

  private follows(facts: PlanFacts): facts is KnownPlan {
    const updates = facts.pending && this.setup.settings.values.profile?.followCalendars !== false
    return (
      facts.plan !== undefined && (updates || bookingsOf(facts).some(({ end }) => end > this.setup.now()))
    )
  }

  private followed(): KnownPlan[] {
    return this.setup.plans().filter((facts) => this.follows(facts))
  }
}
