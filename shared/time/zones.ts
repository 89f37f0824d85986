/**
 * The time zone database that Tacit ships. A runtime's own is as old as the runtime, and differs from one peer to the
 * next. moment-timezone's package keeps the data current; its code is left out, since only one table is needed.
 */
import packed from 'moment-timezone/data/packed/latest.json'

/** What a zone's clocks are ahead of UTC at an instant, in milliseconds. Always less than a day. */
export type Zone = (instant: number) => number

/** The release of the IANA database, such as 2026f. */
export const ZONE_DATA: string = packed.version

const DAY = 86_400_000
/** The data lists changes up to 2499. Dates and weekdays come round again after 400 years. */
const LAST_LISTED = Date.UTC(2499, 0)
const CYCLE = 146_097 * DAY
const DIGITS = '0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWX'

/** By name in lower case. A row is unpacked when it is first used. */
let rows: Map<string, string> | undefined
const unpacked = new Map<string, Zone>()

function packedRow(name: string): string | undefined {
  if (!rows) {
    rows = new Map(packed.zones.map((row) => [row.slice(0, row.indexOf('|')).toLowerCase(), row]))
    for (const [target, alias] of packed.links.map((link) => link.toLowerCase().split('|')))
      rows.set(alias, rows.get(target) as string)
  }
  return rows.get(name.toLowerCase())
}

/** From minutes in base 60, with seconds after the point. */
function milliseconds(text: string): number {
  const [whole, seconds = '0'] = text.replace('-', '').split('.')
  const size = [...whole, seconds].reduce((sum, digit) => sum * 60 + DIGITS.indexOf(digit), 0) * 1000
  return text.startsWith('-') ? -size : size
}

/** A row is: name, abbreviations, offsets west of UTC, the offset of each period, and each period's length. */
function unpackZone(row: string): Zone {
  const [, , west, periods, lengths] = row.split('|')
  const choices = west.split(' ').map((text) => 0 - milliseconds(text))
  const offsets = [...periods].map((digit) => choices[DIGITS.indexOf(digit)])
  let end = 0
  const ends = lengths.split(' ', offsets.length - 1).map((text) => (end += milliseconds(text)))
  return (instant) => {
    const at = instant < LAST_LISTED ? instant : LAST_LISTED - CYCLE + ((instant - LAST_LISTED) % CYCLE)
    let low = 0
    let high = ends.length
    while (low < high) {
      const middle = (low + high) >>> 1
      if (ends[middle] <= at) low = middle + 1
      else high = middle
    }
    return offsets[low]
  }
}

const SYSTEM_V: Partial<Record<string, string>> = {
  4: 'America/Halifax',
  5: 'EST5EDT',
  6: 'CST6CDT',
  7: 'MST7MDT',
  8: 'PST8PDT',
  9: 'America/Anchorage',
}

/** A name that the database has dropped, such as US/Pacific-New, is still known to the runtime by its successor. */
function successorOf(name: string): string {
  const [, hours, summer] = /^SystemV\/[ACEHMPY]ST(\d+)([ACEMPY]DT)?$/i.exec(name) ?? []
  if (hours) return summer ? (SYSTEM_V[hours] ?? name) : `Etc/GMT+${hours}`
  try {
    const known = /^(US|Canada)\//i.test(name) && new Intl.DateTimeFormat('en', { timeZone: name })
    return known ? known.resolvedOptions().timeZone : name
  } catch {
    return name
  }
}

export function isZone(name: string): boolean {
  return (packedRow(name) ?? packedRow(successorOf(name))) !== undefined
}

/** In any letter case. Names of one zone give the same function. Throws RangeError for an unknown name. */
export function zoneNamed(name: string): Zone {
  let zone = unpacked.get(name)
  if (zone) return zone
  const row = packedRow(name) ?? packedRow(successorOf(name))
  if (!row) throw new RangeError(`There is no time zone ${name}.`)
  const main = row.slice(0, row.indexOf('|'))
  zone = unpacked.get(main) ?? unpackZone(row)
  unpacked.set(main, zone).set(name, zone)
  return zone
}

/** The zones that countries use today, and UTC: what a person would choose from. */
export function zoneNames(): string[] {
  return [...new Set(['UTC', ...packed.countries.flatMap((row) => row.split('|')[1].split(' '))])].sort()
}

/**
 * A wall time is what a clock shows, written as the instant at which a clock in UTC shows the same. As RFC 5545 has
 * it, a repeated time is its first, and a skipped one is read with the offset before the gap.
 */
export function toInstant(wall: number, zone: Zone): number {
  const before = zone(wall - DAY)
  const after = zone(wall + DAY)
  if (before === after || zone(wall - before) === before) return wall - before
  return wall - (zone(wall - after) === after ? after : before)
}

export function toWall(instant: number, zone: Zone): number {
  return instant + zone(instant)
}

/** Each instant between the two at which the offset changes. No zone changes twice in a day. */
export function changesOf(zone: Zone, from: number, to: number): number[] {
  const changes: number[] = []
  for (let day = from; day < to; day += DAY) {
    let low = day
    let high = Math.min(day + DAY, to)
    const before = zone(low)
    if (zone(high) === before) continue
    while (high - low > 1) {
      const middle = Math.floor((low + high) / 2)
      if (zone(middle) === before) low = middle
      else high = middle
    }
    changes.push(high)
  }
  return changes
}
