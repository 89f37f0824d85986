/** Keeps the agreed times of plans in the CalDAV calendars that the user chose for them. */
import { loadCalendarFiles } from '#platform/calendar-files'
import { sha256 } from '#platform/crypto'
import pLimit from 'p-limit'
import type { WrittenPlan } from '../../../shared/api/calendars.ts'
import { type Entry, entryOf } from '../../../shared/plan/calendar-entry.ts'
import { InputError, messageOf } from '../../../shared/errors.ts'
import { WebError } from '../../calendar/remote/web-error.ts'
import type { Settings, Written } from '../settings.ts'
import { explained } from './explained.ts'
import type { PlanFacts } from './facts.ts'
import type { Sources } from './sources.ts'

interface Setup {
  settings: Settings
  now(): number
  plans(): PlanFacts[]
}

/** Stands for an entry that may or may not have reached the server. */
const UNSURE = ''
const UNWRITABLE = 'The calendar cannot be written to'

function entryDigest(entry: Entry): string {
  return sha256(JSON.stringify(entry)).toString('hex', 0, 16)
}

export class Entries {
  /** By calendar and plan: the failure, and what was wanted then, so that only news or a retry tries again. */
  private readonly failures = new Map<string, { problem: string; wanted: string }>()
  /** Plans that have been there, so that one which is not yet loaded is not taken for deleted. */
  private readonly met = new Set<string>()
  private readonly inTurn = pLimit(1)
  private waiting = false
  private closed = false

  constructor(
    private readonly setup: Setup,
    private readonly sources: Sources,
    private readonly changed: () => void,
  ) {}

  views(calendar: string): WrittenPlan[] {
    return this.all()
      .filter((each) => each.calendar === calendar)
      .map(({ written }) => ({
        id: written.plan,
        current: this.isCurrent(written),
        problem: this.failures.get(`${calendar} ${written.plan}`)?.problem,
      }))
  }

  get owing(): boolean {
    return this.all().some(({ written }) => !this.isCurrent(written))
  }

  /** Writes all of them, also those that their owner has deleted there. */
  write(calendar: string, plan: string): Promise<void> {
    return this.inTurn(async () => {
      const before = this.find(calendar, plan)
      // Most failures show here, before anything has to be remembered.
      await explained(UNWRITABLE, this.sources.writable(calendar).read())
      const entries = Object.fromEntries(Object.keys(before?.entries ?? {}).map((uid) => [uid, UNSURE]))
      this.save(calendar, plan, { plan, entries })
      try {
        await this.bring(calendar, plan)
      } catch (error) {
        // If the first was refused outright, nothing is there, and nothing is owed.
        const nothing = Object.values(this.find(calendar, plan)?.entries ?? {}).every(
          (digest) => digest === UNSURE,
        )
        const { cause } = error as Error
        const refused = cause instanceof WebError && cause.status !== undefined && cause.status < 500
        if (!before && nothing && refused) this.save(calendar, plan, undefined)
        throw error
      }
    })
  }

  remove(calendar: string, plan: string): Promise<void> {
    return this.inTurn(async () => {
      const written = this.find(calendar, plan)
      if (!written) return
      this.save(calendar, plan, { ...written, ending: true })
      await this.bring(calendar, plan)
    })
  }

  /** A cancellation is noted at once, since the plan may be deleted before its entries can be removed. */
  plansChanged(): void {
    const all = this.all()
    if (all.length === 0) return
    const plans = this.setup.plans()
    for (const { calendar, written } of all.filter((each) => !each.written.ending)) {
      const facts = plans.find(({ id }) => id === written.plan)
      if (facts) this.met.add(facts.id)
      if (facts?.plan && !facts.agreed) this.save(calendar, written.plan, { ...written, ending: true })
      // Deleting a plan from Tacit does not call off its meetings.
      else if (!facts && this.met.has(written.plan)) this.save(calendar, written.plan, undefined)
    }
    if (!this.waiting && this.due(false).length > 0) void this.catchUp(false)
  }

  /** Brings every calendar up to date, with or without those that failed at this before. Never rejects. */
  catchUp(retry: boolean): Promise<void> {
    this.waiting = true
    return this.inTurn(async () => {
      this.waiting = false
      for (const { calendar, written } of this.due(retry))
        await this.bring(calendar, written.plan).catch(() => undefined)
    })
  }

  async settled(): Promise<void> {
    await this.inTurn(() => undefined)
  }

  close(): void {
    this.closed = true
  }

  private all(): { calendar: string; written: Written }[] {
    const { calendars } = this.setup.settings.values
    return calendars.flatMap(({ id, written = [] }) =>
      written.map((each) => ({ calendar: id, written: each })),
    )
  }

  private find(calendar: string, plan: string): Written | undefined {
    return this.all().find((each) => each.calendar === calendar && each.written.plan === plan)?.written
  }

  private save(calendar: string, plan: string, written: Written | undefined): void {
    if (this.closed) throw new InputError('Tacit is closing')
    if (!written) this.failures.delete(`${calendar} ${plan}`)
    const calendars = this.setup.settings.values.calendars.map((each) => {
      const others = each.written?.filter((other) => other.plan !== plan) ?? []
      return each.id === calendar ? { ...each, written: [...others, ...(written ? [written] : [])] } : each
    })
    this.setup.settings.update({ calendars })
  }

  /** Undefined while the plan is not at hand. */
  private wanted({ plan: id, ending }: Written): { sequence: number; entries: Entry[] } | undefined {
    if (ending) return { sequence: 0, entries: [] }
    const { plan, agreed } = this.setup.plans().find((each) => each.id === id) ?? {}
    if (!plan || !agreed) return undefined
    return {
      sequence: agreed.sequence,
      entries: agreed.meetings.map((meeting) => entryOf(id, plan, meeting)),
    }
  }

  private isCurrent(written: Written): boolean {
    const entries = this.wanted(written)?.entries
    if (!entries) return true
    const same = entries.every((entry) => written.entries[entry.uid] === entryDigest(entry))
    return !written.ending && same && entries.length === Object.keys(written.entries).length
  }

  private due(retry: boolean): { calendar: string; written: Written }[] {
    return this.all().filter(({ calendar, written }) => {
      if (this.closed || this.isCurrent(written)) return false
      return (
        retry ||
        this.failures.get(`${calendar} ${written.plan}`)?.wanted !== JSON.stringify(this.wanted(written))
      )
    })
  }

  private async bring(calendar: string, plan: string): Promise<void> {
    const written = this.find(calendar, plan)
    const wanted = written && this.wanted(written)
    if (!wanted) return
    this.met.add(plan)
    try {
      await explained(UNWRITABLE, this.apply(calendar, written, wanted))
      this.failures.delete(`${calendar} ${plan}`)
    } catch (error) {
      this.failures.set(`${calendar} ${plan}`, { problem: messageOf(error), wanted: JSON.stringify(wanted) })
      throw error
    } finally {
      this.changed()
    }
  }

  private async apply(
    calendar: string,
    { plan, entries: before, ending }: Written,
    { sequence, entries }: { sequence: number; entries: Entry[] },
  ): Promise<void> {
    const { writeCalendar } = await loadCalendarFiles()
    const remote = this.sources.writable(calendar)
    const note = (uid: string, digest?: string): void => {
      const written = this.find(calendar, plan)
      if (!written) return
      const others = Object.entries(written.entries).filter(([each]) => each !== uid)
      const noted = Object.fromEntries(digest === undefined ? others : [...others, [uid, digest]])
      this.save(calendar, plan, { ...written, entries: noted })
    }
    for (const entry of entries.filter((each) => before[each.uid] !== entryDigest(each))) {
      // Noted first, so that an entry whose answer gets lost is still removed with its plan.
      note(entry.uid, UNSURE)
      await remote.put(entry.uid, (earlier) =>
        writeCalendar({ sequence, stamp: this.setup.now(), entries: [entry], earlier }),
      )
      note(entry.uid, entryDigest(entry))
    }
    for (const uid of Object.keys(before).filter((each) => !entries.some((entry) => entry.uid === each))) {
      await remote.remove(uid)
      note(uid)
    }
    if (ending) this.save(calendar, plan, undefined)
  }
}
