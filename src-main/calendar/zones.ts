/** Finds the zone for each TZID of a calendar. */
import { DAY, type Interval } from '../../shared/time/time.ts'
import { toInstant, toWall, type Zone, ZONE_DATA, zoneNamed } from '../../shared/time/zones.ts'
import { affordable, Budget, STEPS } from './budget.ts'
import { all, type Component, first } from './components.ts'
import { dayOf } from './dates.ts'
import { readTime } from './values.ts'
import { definedZone } from './zone-definition.ts'
import { databaseName, namedZone, windowsZone } from './zone-names.ts'

export interface CalendarZones {
  /** The user's, in which whole days begin and end. */
  home: Zone
  /** For times with no zone: the calendar's own (X-WR-TIMEZONE) if it has one, or else the user's. */
  floating(): Zone
  /** Undefined for a blank name. */
  named(tzid: string): Zone | undefined
}

/** A definition escapes its commas and a reference quotes them, and not every maker does so both times. */
export function cleanTzid(tzid: string): string {
  return tzid
    .slice(0, 200)
    .replace(/[\\"^]/g, '')
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim()
}

export class Zones {
  private readonly budget = new Budget(STEPS.zones)
  /** By their content, since a CalDAV server sends a definition with each event. */
  private readonly defined = new Map<string, Zone | undefined>()
  /** Each looks into one definition, if the zone that its times were read in is among those given. */
  private readonly checks = new Map<string, (used: Set<Zone>) => void>()

  constructor(
    private readonly homeName: string,
    private readonly window: Interval,
  ) {}

  of(calendar: Component, warn: (text: string) => void): CalendarZones {
    const definitions = new Map<string, Component>()
    for (const part of calendar.components) {
      const names = part.name === 'vtimezone' ? all(part, 'tzid') : []
      if (names.length === 1) definitions.set(cleanTzid(names[0].value).toLowerCase(), part)
    }

    const home = zoneNamed(this.homeName)
    const found = new Map<string, Zone | undefined>([['', undefined]])
    const named = (written: string): Zone | undefined => {
      if (!found.has(written)) {
        const tzid = cleanTzid(written)
        if (!found.has(tzid))
          found.set(tzid, this.resolve(tzid, definitions.get(tzid.toLowerCase()), warn) ?? home)
        found.set(written, found.get(tzid))
      }
      return found.get(written)
    }
    const own = first(calendar, 'x-wr-timezone')?.value ?? ''
    return { home, named, floating: () => named(own) ?? home }
  }

  /** Warns of definitions that may be wrong during the window. `used` are the zones that matter there. */
  checkDefinitions(used: Set<Zone>): void {
    for (const check of this.checks.values()) affordable(() => check(used))
  }

  /**
   * The database knows its own names best: definitions that come with them are often old or cover one year. Any
   * other name means what the file says, since Outlook keeps a zone's name when its rules are changed.
   */
  private resolve(
    tzid: string,
    definition: Component | undefined,
    warn: (text: string) => void,
  ): Zone | undefined {
    const name = databaseName(tzid)
    const key = definition ? contentOf(definition) : ''
    const define = (): Zone | undefined => {
      if (definition && !this.defined.has(key)) this.defined.set(key, definedZone(definition, this.budget))
      return this.defined.get(key)
    }
    const zone = name ? zoneNamed(name) : define()
    if (zone && definition)
      this.checks.set(`${tzid} ${key}`, (used) => {
        const doubt = used.has(zone) && this.doubt(definition, define(), name ?? windowsZone(tzid))
        const read = name ? 'by that data' : 'by the file’s definition'
        if (doubt)
          warn(`the file’s definition of the time zone "${tzid}" ${doubt}; its times were read ${read}`)
      })
    if (zone) return zone

    const known = namedZone(tzid, this.window[0])
    if (known && !known.guess) return known.zone
    const cause = definition ? 'has a definition that cannot be read' : 'is not defined in the file'
    warn(`the time zone "${tzid}" ${cause}; its times were read as ${known?.guess ?? this.homeName}`)
    return known?.zone
  }

  /** `name` is what the database calls the zone, if it has it. */
  private doubt(definition: Component, defined: Zone | undefined, name?: string): string | undefined {
    const [from, to] = this.window
    const date = (wall: number): string => new Date(wall).toISOString().slice(0, 10)
    if (!name) {
      const until = readTime(first(definition, 'tzuntil')?.value ?? '')?.wall ?? Infinity
      return until < to ? `says nothing after ${date(until)}` : undefined
    }
    const current = zoneNamed(name)
    // At noon, since makers are careless about the hour of the night at which the clocks change.
    for (let day = dayOf(toWall(from, current)); defined && day <= dayOf(toWall(to - 1, current)); day++) {
      this.budget.spend(1)
      const noon = toInstant((day + 0.5) * DAY, current)
      if (defined(noon) !== current(noon))
        return `disagrees with Tacit’s zone data (${ZONE_DATA}) on ${date(day * DAY)}`
    }
    return undefined
  }
}

function contentOf({ name, properties, components }: Component): string {
  return [
    name,
    ...properties.map(({ name, value }) => `${name}:${value}`),
    ...components.map(contentOf),
  ].join('\n')
}
