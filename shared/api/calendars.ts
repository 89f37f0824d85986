/** The part of the engine's interface that is about one's own calendars. No view holds an address or a password. */
import * as z from 'zod'
import { addressSchema, loginSchema } from '../answers/addresses.ts'
import * as field from '../fields.ts'
import { LIMITS } from '../limits.ts'
import type { Availability, Interval } from '../time/time.ts'

const key = z.string().min(1).max(200)

export const calendarCommands = {
  /**
   * Remembers a calendar for all plans: by path where the host knows one, from its bytes, or by its address
   * (https: or webcal:, named after its host unless a name is given). It is read first, and refused with the cause.
   */
  addCalendar: z.union([
    z.strictObject({ name: field.text, path: z.string().min(1).max(4096) }),
    z.strictObject({ name: field.text, base64: z.string().max(Math.ceil(LIMITS.calendarBytes / 3) * 4) }),
    z.strictObject({ name: field.text.optional(), address: addressSchema }),
  ]),
  /** Signs in to a CalDAV account and lists its calendars of events. Nothing is kept. `server` may be a bare host. */
  findCalendars: loginSchema,
  /** Remembers those chosen, by the `key` that `findCalendars` gave. Adding one again renews its password. */
  addAccount: loginSchema.extend({
    calendars: z.array(key).min(1, 'must name at least one calendar').max(100),
  }),
  /** Forgets it, with its secret and its copy. Entries that Tacit wrote there stay. */
  removeCalendar: z.strictObject({ calendar: key }),
  /** Reads every remembered calendar now. A failure shows as that calendar's `problem`. */
  refreshCalendars: z.strictObject({}),
  /**
   * Reads one's calendars afresh for the dates of a plan, and of its whole series. With `asLastFetched`, those on the
   * web are not fetched again: use it to read what an event has just announced.
   */
  availability: z.strictObject({ id: key, asLastFetched: z.boolean().optional() }),
  /** One's agreed meetings as an .ics file. For prefilled pages, see calendar-links.ts. */
  exportCalendar: z.strictObject({ id: key }),
  /**
   * Puts one's agreed meetings into a `writable` calendar, or fails with the cause. From then on they are moved or
   * removed there when the plan changes. See `CalendarView.written`.
   */
  writeToCalendar: z.strictObject({ id: key, calendar: key }),
  /** Takes them out again. */
  removeFromCalendar: z.strictObject({ id: key, calendar: key }),
}

export interface CalendarReplies {
  findCalendars: FoundCalendar[]
  availability: AvailabilityReply
  exportCalendar: { name: string; text: string }
}

export interface FoundCalendar {
  key: string
  name: string
  writable: boolean
  /** Its owner has marked it as never making them busy. */
  neverBusy?: true
}

export interface CalendarView {
  id: string
  name: string
  /** All are read afresh for each plan but a copy, which is made where no path is known and holds no titles. */
  kind: 'file' | 'copy' | 'address' | 'caldav'
  /** Of an address or a CalDAV calendar. */
  host?: string
  /** When an address or a CalDAV calendar was last read well. */
  readAt?: number
  /** Why the latest try to read it failed, as a sentence. */
  problem?: string
  /** True for a CalDAV calendar that takes entries. */
  writable?: boolean
  /** The plans whose agreed times Tacit keeps in it. */
  written?: WrittenPlan[]
}

export interface WrittenPlan {
  /** The plan's id. */
  id: string
  /** False while a change of the plan has yet to reach the calendar. Tacit keeps trying. */
  current: boolean
  /** Why the latest try failed, as a sentence. */
  problem?: string
}

/** `busy` is without the preferences' `buffer`, which `timeline` adds, and without the plan's own entries. */
export interface AvailabilityView extends Availability {
  /** Times agreed in one's other plans. They are part of `busy` too. */
  agreed: Interval[]
}

/** An occurrence of one's agreed meeting that something busy overlaps. */
export interface Clash {
  meeting: string
  start: number
  end: number
}

export interface PlanAvailability extends AvailabilityView {
  /** A sentence for each calendar whose times are not known, with the cause. No answer can be made until it is empty. */
  missing: string[]
  /** A sentence for each calendar that was read only in part, or from its last good copy. The warnings say so too. */
  gaps?: string[]
  /** Empty until a time is agreed. */
  clashes: Clash[]
}

/** One event, or one occurrence of it. */
export interface BusyBlock {
  from: number
  to: number
  status: 'busy' | 'tentative'
  /** For its owner's eyes: never stored, logged or sent. */
  title: string
}

/** Here `warnings` has all of `missing`, and then all of `doubts`. */
export interface AvailabilityReply extends PlanAvailability {
  /** What was read, but perhaps not as it was meant. */
  doubts: string[]
  /** The events that have titles, and the times agreed in other plans, by start. They may overlap. */
  blocks: BusyBlock[]
}
