/** What a person's calendar files say about a window of time. */
import type { BusyBlock } from '../../shared/api/calendars.ts'
import type { Availability } from '../../shared/time/time.ts'
import { all, type Component, FAULTS, faultsOf, keyword } from './components.ts'
import { coverageWarning } from './coverage.ts'
import { entryIn, type Event, type EventContext, readEvent } from './event.ts'
import { openFile, type Source } from './open.ts'
import { COSTLY_ZONE, Plotter, repeats } from './plotter.ts'
import { itemsOf } from './property.ts'
import { groupSeries } from './series.ts'
import { atOnce, type Work } from './slices.ts'
import { type Span, zonedSpan } from './span.ts'
import { ownAddresses, periodStatus, type Status } from './status.ts'
import { Timeline } from './timeline.ts'
import { readPeriod } from './values.ts'
import { Warnings } from './warnings.ts'
import { Zones } from './zones.ts'

export interface CalendarFile {
  name: string
  bytes: Uint8Array
  /** A server was asked for this window, so what it sent covers it. */
  complete?: boolean
}

export interface CalendarQuery {
  from: number
  to: number
  /** For all-day events, and for times that name no zone in a calendar that names none either. */
  zone: string
  /** Whose answers to invitations count. */
  email?: string
  /** The UIDs of a plan's own entries, which must not block it. */
  own?: string[]
  /** Whether to list `blocks`. */
  titles?: boolean
}

export interface Reading extends Availability {
  /** The events that have titles, clipped to the window. */
  blocks?: BusyBlock[]
  /** Some file ends before its calendar does. The warnings name it. */
  isCutShort?: true
}

interface FreeBusy {
  component: Component
  periods: { span: Span; status: Status }[]
}

interface Contents {
  name: string
  events: Event[]
  lists: FreeBusy[]
}

/** Throws InputError for a file that is no calendar or is too large. All lesser faults become warnings. */
export function readCalendars(files: CalendarFile[], query: CalendarQuery): Reading {
  return atOnce(readInSteps(files, query))
}

export function* readInSteps(files: CalendarFile[], query: CalendarQuery): Work<Reading> {
  const timeline = new Timeline(query.from, query.to, query.titles === true)
  const warnings = new Warnings(query.from, query.to)
  const owner = ownAddresses(query.email)
  const own = query.own?.map((uid) => uid.split('@')[0])
  const isOwn = (event: Component): boolean => own?.includes(entryIn(event) ?? '') === true

  let isCutShort = false
  for (const file of files) {
    const zones = new Zones(query.zone, [query.from, query.to])
    const opened = yield* openFile(file.name, file.bytes)
    const sources: Contents[] = []
    for (const source of opened) sources.push(yield* readSource(source, zones, owner, warnings))
    const extent = {
      calendars: opened.flatMap(({ calendars }) => calendars),
      events: sources.flatMap(({ events }) => events),
      periods: sources.flatMap(({ lists }) =>
        lists.flatMap(({ periods }) => periods.map(({ span }) => span)),
      ),
    }
    isCutShort ||= extent.calendars.some((calendar) => faultsOf(calendar).includes('unfinished'))
    const gap = !file.complete && coverageWarning(extent, [query.from, query.to], query.zone)
    if (gap) warnings.aboutFile(file.name, gap)
    for (const source of sources) source.events = source.events.filter(({ component }) => !isOwn(component))

    const plotter = new Plotter(timeline, sources.flatMap(({ events }) => events.filter(repeats)).length)
    for (const { name, events, lists } of sources) {
      const warn = (event: Event, text: string): void => warnings.aboutEvent(name, event.component, text)
      for (const series of groupSeries(events)) {
        plotter.series(series, warn)
        yield
      }
      for (const { component, periods } of lists) {
        const plotted = periods.map(({ span, status }) => plotter.span(span, status))
        if (plotted.includes(false)) warnings.aboutEvent(name, component, COSTLY_ZONE)
      }
    }
    zones.checkDefinitions(timeline.zones)
    timeline.zones.clear()
  }
  return {
    ...timeline.result(),
    warnings: warnings.list(),
    ...(query.titles && { blocks: timeline.blocks }),
    ...(isCutShort && { isCutShort }),
  }
}

function* readSource(
  { name, calendars }: Source,
  zones: Zones,
  owner: string[],
  warnings: Warnings,
): Work<Contents> {
  const contents: Contents = { name, events: [], lists: [] }
  for (const calendar of calendars) {
    for (const fault of faultsOf(calendar)) warnings.aboutFile(name, `the file ${FAULTS[fault]}`)
    const context: EventContext = {
      zones: zones.of(calendar, (text) => warnings.aboutFile(name, text)),
      owner,
      cancelled: keyword(calendar, 'method') === 'CANCEL',
      warn: (component, text) => warnings.aboutEvent(name, component, text),
    }
    for (const component of calendar.components) {
      if (component.name === 'vfreebusy') contents.lists.push(readFreeBusy(component, context))
      const event = component.name === 'vevent' && readEvent(component, context)
      if (event) contents.events.push(event)
      yield
    }
  }
  return contents
}

function readFreeBusy(component: Component, context: EventContext): FreeBusy {
  for (const fault of faultsOf(component)) context.warn(component, FAULTS[fault])
  const periods = all(component, 'freebusy').flatMap((property) =>
    itemsOf(property)
      .map(readPeriod)
      .map((period) =>
        (period?.end ?? period?.length)
          ? { span: zonedSpan(period, property, context.zones), status: periodStatus(property) }
          : undefined,
      ),
  )
  if (periods.includes(undefined))
    context.warn(component, 'has a period that cannot be read (FREEBUSY), which was left out')
  return { component, periods: periods.filter((period) => period !== undefined) }
}
