/** One's own calendars, as the rest of the engine sees them. */
import type * as z from 'zod'
import { loadCalendarFiles } from '#platform/calendar-files'
import { inNextTurn } from '#platform/runtime'
import { pairApplies } from '../../../shared/answers/answers.ts'
import type {
  AvailabilityReply,
  calendarCommands,
  CalendarReplies,
  CalendarView,
  PlanAvailability,
} from '../../../shared/api/calendars.ts'
import { entryOf, entryUid } from '../../../shared/plan/calendar-entry.ts'
import { quoted } from '../../../shared/checked.ts'
import { InputError } from '../../../shared/errors.ts'
import type { ResolvedPlan } from '../../../shared/plan/plan.ts'
import { seriesWindow } from '../../../shared/plan/series.ts'
import { fileName } from '../../../shared/words/text.ts'
import { type Interval, machineZone, mergeIntervals, MINUTE, withoutBusy } from '../../../shared/time/time.ts'
import { warningsOfPreferences } from '../../../shared/plan/warnings.ts'
import type { Store } from '../../store/store.ts'
import type { Settings } from '../settings.ts'
import { Entries } from './entries.ts'
import { agreedWithin, bookingsOf, clashesOf, type KnownPlan, type PlanFacts } from './facts.ts'
import { Following } from './following.ts'
import type { LiveCalendars } from './live.ts'
import { Reader } from './reader.ts'
import { Sources } from './sources.ts'
import type { Pace } from './watch.ts'

export type { PlanFacts } from './facts.ts'

export interface CalendarsSetup {
  store: Store
  settings: Settings
  now(): number
  /** Without them, only copies of files are read. */
  liveCalendars?: LiveCalendars
  plans(): PlanFacts[]
  /**
   * A calendar was added or removed, or its times or its state changed. What a plan reads may well be the same. It is
   * to be read `asLastFetched`, or a server that fails every other time would set off fetches without end.
   */
  changed(): void
  /** For tests. */
  calendarPace?: Partial<Pace>
}

type Commands = typeof calendarCommands
type Handlers = {
  [C in keyof Commands]: (
    payload: z.output<Commands[C]>,
  ) => C extends keyof CalendarReplies ? CalendarReplies[C] | Promise<CalendarReplies[C]> : unknown
}

export class Calendars {
  private closed = false
  private readonly sources: Sources
  private readonly reader = new Reader(() => this.following.announce())
  private readonly entries: Entries
  private readonly following: Following

  constructor(private readonly setup: CalendarsSetup) {
    this.sources = new Sources(setup)
    this.entries = new Entries(setup, this.sources, () => this.changed())
    this.following = new Following({
      ...setup,
      sources: this.sources,
      entries: this.entries,
      read: (facts, web) => this.readFor(facts, web, false),
    })
    // An entry may still be owed for a plan that is gone, of which the engine has nothing to tell.
    inNextTurn(() => this.plansChanged())
  }

  readonly handlers: Handlers = {
    addCalendar: (calendar) =>
      this.announceAfter(
        'address' in calendar ? this.sources.addAddress(calendar) : this.sources.addFile(calendar),
      ),
    findCalendars: (login) => this.sources.find(login),
    addAccount: (account) => this.announceAfter(this.sources.addAccount(account)),
    removeCalendar: ({ calendar }) => {
      this.sources.remove(calendar)
      this.listChanged()
    },
    refreshCalendars: async () => {
      await Promise.all([this.reader.touch(this.sources.listFor({})), this.refresh()])
      this.changed()
    },
    availability: async ({ id, asLastFetched }) => {
      const reply = await this.readFor(this.facts(id), !asLastFetched, false)
      const { plan, me, preferences } = this.facts(id)
      const outdated = preferences.pairs
        .filter((pair) => !pairApplies(pair, plan, me))
        .map(
          ({ meetings }) =>
            `Your cost on ${meetings.map(quoted).join(' and ')} does not fit the plan’s meetings, and is left out.`,
        )
      const doubts = [...outdated, ...warningsOfPreferences(preferences), ...reply.warnings]
      return { ...reply, doubts, warnings: [...reply.missing, ...doubts] }
    },
    exportCalendar: async ({ id }) => {
      const { writeCalendar } = await loadCalendarFiles()
      const { plan, sequence, meetings } = this.agreed(id)
      const entries = meetings.map((meeting) => entryOf(id, plan, meeting))
      return {
        name: fileName(plan.title, 'ics'),
        text: writeCalendar({ sequence, stamp: this.setup.now(), entries }),
      }
    },
    writeToCalendar: async ({ id, calendar }) => {
      this.agreed(id)
      await this.entries.write(calendar, id).finally(() => this.following.update())
    },
    removeFromCalendar: ({ id, calendar }) =>
      this.entries.remove(calendar, id).finally(() => this.following.update()),
  }

  list(): CalendarView[] {
    return this.sources.views().map((view) => {
      const problem = this.reader.problem(view.id)
      return {
        ...view,
        ...(problem && { problem }),
        ...(view.kind === 'caldav' && { written: this.entries.views(view.id) }),
      }
    })
  }

  /** To be called whenever any plan's facts may have changed. Cheap when none did. */
  plansChanged(): void {
    if (this.closed) return
    this.sources.keepOnly(this.setup.plans().map(({ preferences }) => preferences))
    this.entries.plansChanged()
    this.following.update()
  }

  /** Looks at the calendars of all plans that wait or are still to come, as after the computer wakes. Never rejects. */
  refresh(): Promise<void> {
    return this.following.look(true)
  }

  /** Once entries that are being moved or removed have been, or have failed. For a process that is about to exit. */
  settled(): Promise<void> {
    return this.entries.settled()
  }

  /** Before the store closes, since a last good copy may still have to be stored. */
  close(): void {
    this.closed = true
    this.setup.liveCalendars?.close()
    this.following.close()
    this.entries.close()
    this.sources.close()
  }

  /** Reads afresh for one plan. Each of `missing` names a calendar whose times are not known: no answer may be made. */
  async read(id: string, { asLastFetched = false } = {}): Promise<PlanAvailability> {
    // Without the titles, which must not come near anything that is stored.
    const { busy, tentative, warnings, agreed, missing, gaps, clashes } = await this.readFor(
      this.facts(id),
      !asLastFetched,
      true,
    )
    return { busy, tentative, warnings, agreed, missing, gaps, clashes }
  }

  /** `answering`: the engine itself asks, so a first reading is no news to it. */
  private async readFor(
    facts: KnownPlan,
    fresh: boolean,
    answering: boolean,
  ): Promise<Omit<AvailabilityReply, 'doubts'>> {
    const { id, plan, preferences } = facts
    // An agreed time may lie outside the dates of a plan that has changed since.
    const edges = [...seriesWindow(plan), ...bookingsOf(facts).flatMap(({ start, end }) => [start, end])]
    const buffer = (preferences.buffer ?? 0) * MINUTE
    const from = Math.min(...edges) - buffer
    const to = Math.max(...edges) + buffer
    const meetings = [...plan.meetings, ...(facts.agreed?.meetings ?? [])]
    const own = [...new Set(meetings.map((meeting) => entryUid(id, meeting.id)))]
    const email = preferences.email ?? this.setup.settings.values.profile?.email
    const calendars = this.sources.listFor(preferences)
    const found = await this.reader.read(
      calendars,
      { from, to, zone: preferences.zone ?? machineZone(), email, own },
      fresh,
    )

    const said = JSON.stringify([found.busy, found.tentative, found.missing.length, found.gaps.length])
    this.following.noted(facts, said, answering || calendars.length === 0)

    const others = agreedWithin(
      this.setup.plans().filter((each) => each.id !== id),
      [from, to],
    )
    const agreed = mergeIntervals(others.map(({ from, to }): Interval => [from, to]))
    const busy = mergeIntervals([...found.busy, ...agreed])
    // A meeting of another plan may be in a calendar too.
    const blocks = new Map([...found.blocks, ...others].map((block) => [JSON.stringify(block), block]))
    return {
      ...found,
      busy,
      tentative: withoutBusy(found.tentative, busy),
      agreed,
      clashes: clashesOf(facts, busy, this.setup.now()),
      blocks: [...blocks.values()].sort((a, b) => a.from - b.from),
    }
  }

  private changed(): void {
    if (!this.closed) this.setup.changed()
  }

  /** Also after a failure, since some of an account's calendars may have been added before it. */
  private async announceAfter(work: Promise<void>): Promise<void> {
    const before = this.setup.settings.values.calendars
    try {
      await work
    } finally {
      if (this.setup.settings.values.calendars !== before) this.listChanged()
    }
  }

  private listChanged(): void {
    this.reader.reset()
    this.following.update()
    // A new password may be what an entry was waiting for.
    if (this.entries.owing) void this.entries.catchUp(true)
    this.changed()
  }

  private facts(id: string): KnownPlan {
    const facts = this.setup.plans().find((each) => each.id === id)
    if (!facts) throw new InputError('There is no such plan here.')
    if (!facts.plan) throw new InputError('The plan has not been read yet.')
    return { ...facts, plan: facts.plan }
  }

  private agreed(id: string): NonNullable<PlanFacts['agreed']> & { plan: ResolvedPlan } {
    const { plan, agreed } = this.facts(id)
    if (!agreed?.meetings.length) throw new InputError('You have no agreed times in this plan.')
    return { plan, ...agreed }
  }
}
