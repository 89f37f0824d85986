/** Rewrites what is peculiar to vCalendar 1.0 (.vcs) as iCalendar, so that the rest of the reader need not know it. */
import { all, type Component, emptyComponent, first, mark } from './components.ts'
import { firstOfYear, dayOf, yearOf } from './dates.ts'
import { DAY } from '../../shared/time/time.ts'
import { plainProperty, type Property, UNREADABLE } from './property.ts'
import { readOffset, readTime } from './values.ts'

const ZONE = 'TZ'
const KINDS: Record<string, [frequency: string, list: string]> = {
  D: ['DAILY', ''],
  W: ['WEEKLY', 'BYDAY'],
  MP: ['MONTHLY', 'BYDAY'],
  MD: ['MONTHLY', 'BYMONTHDAY'],
  YM: ['YEARLY', 'BYMONTH'],
  YD: ['YEARLY', 'BYYEARDAY'],
}
const RULE = /^(D|W|MP|MD|YM|YD)(\d{1,9})(\s|$)/i
const WEEKDAY = /^(MO|TU|WE|TH|FR|SA|SU)$/
const MOST_SUMMERS = 200

interface Summer {
  offset: number
  /** Instants. */
  from: number
  to: number
}

function stamp(wall: number): string {
  return new Date(wall).toISOString().slice(0, 19).replace(/[-:]/g, '')
}

/** From "3", "3+", "3-" or "LD", the last day. */
function numberOf(word: string): string {
  return word === 'LD' ? '-1' : word.replace(/^(\d+)([+-])$/, '$2$1')
}

/** From "1+ 1- SU MO 2+ FR": each run of ordinals holds for the days that follow it. */
function numberedDays(words: string[]): string[] {
  const runs = `${words.join(' ')} `.match(/(\d[+-] )+([A-Z]{2} )+/g) ?? []
  if (runs.join('').trim() !== words.join(' ') || words.length === 0) return [UNREADABLE]
  return runs.flatMap((run) => {
    const parts = run.trim().split(' ')
    const days = parts.filter((part) => WEEKDAY.test(part))
    return parts
      .filter((part) => !days.includes(part))
      .flatMap((ordinal) => days.map((day) => numberOf(ordinal) + day))
  })
}

/** As in "W2 TU TH #5". Anything beyond the basic grammar comes out as a rule that cannot be read. */
function upgradeRule(property: Property, event: Component): void {
  const [, written, interval] = RULE.exec(property.value) ?? []
  if (!written) return
  const kind = written.toUpperCase()
  const words = property.value.toUpperCase().split(/\s+/, 400).slice(1)
  const until = words.find((word) => readTime(word))
  const times = words.find((word) => /^#\d{1,9}$/.test(word))
  const rest = words.filter((word) => word !== until && word !== times)
  const items = kind === 'MP' ? numberedDays(rest) : rest.map(numberOf)
  // With neither an end nor a number, it happens twice. #0 is for ever.
  const count = times ? Number(times.slice(1)) : until ? 0 : 2
  if (count > 0 && items.length > 1) mark(event, 'vague')
  property.value = [
    `FREQ=${KINDS[kind][0]};INTERVAL=${interval}`,
    items.length > 0 && `${KINDS[kind][1] || UNREADABLE}=${items.join(',')}`,
    count > 0 && `COUNT=${count * Math.max(items.length, 1)}`,
    until && `UNTIL=${until}`,
  ]
    .filter(Boolean)
    .join(';')
}

/** From "TRUE;-04;20270314T020000;20271107T020000;EST;EDT". */
function readSummer({ value }: Property, standard: number): Summer | undefined {
  const [, written = '', begins = '', ends = ''] = value.split(';').map((part) => part.trim())
  const offset = readOffset(written)
  const from = readTime(begins)
  const to = readTime(ends)
  if (offset === undefined || !from || !to) return undefined
  return { offset, from: from.wall - (from.offset ?? standard), to: to.wall - (to.offset ?? offset) }
}

function writtenOffset(offset: number): string {
  return (offset < 0 ? '-' : '+') + stamp(Math.abs(offset)).slice(9)
}

function observance(instant: number, from: number, to: number): Component {
  const part = emptyComponent('standard', 1)
  part.properties.push(
    plainProperty('dtstart', stamp(instant + from)),
    plainProperty('tzoffsetfrom', writtenOffset(from)),
    plainProperty('tzoffsetto', writtenOffset(to)),
  )
  return part
}

/** Makes TZ and DAYLIGHT the calendar's own zone. Gives its offsets, if it can be read. */
function upgradeZone(calendar: Component): ((instant: number) => number) | undefined {
  const written = first(calendar, 'tz')
  if (!written) return undefined
  const definition = emptyComponent('vtimezone', calendar.line)
  definition.properties.push(plainProperty('tzid', ZONE))
  calendar.components.push(definition)
  calendar.properties.unshift(plainProperty('x-wr-timezone', ZONE))

  const standard = readOffset(written.value)
  const listed = all(calendar, 'daylight').filter(({ value }) => !/^FALSE/i.test(value))
  if (standard === undefined || listed.length > MOST_SUMMERS) return undefined
  const summers = listed.flatMap((line) => readSummer(line, standard) ?? [])
  if (summers.length < listed.length) return undefined
  definition.components.push(
    observance(firstOfYear(1601) * DAY, standard, standard),
    ...summers.flatMap(({ offset, from, to }) => [
      observance(from, standard, offset),
      observance(to, offset, standard),
    ]),
  )
  if (summers.length > 0) {
    // Nothing is said of the summer after the last, which begins a year after it did.
    const known = Math.max(...summers.map(({ from }) => from)) + 357 * DAY
    if (yearOf(dayOf(known)) < 9999) definition.properties.push(plainProperty('tzuntil', `${stamp(known)}Z`))
  }
  return (instant) => summers.find(({ from, to }) => from <= instant && instant < to)?.offset ?? standard
}

export function upgradeVcalendar(calendar: Component): void {
  if (first(calendar, 'version')?.value !== '1.0') return
  const zone = upgradeZone(calendar)
  for (const event of calendar.components.filter(({ name }) => name === 'vevent')) {
    const repeats = first(event, 'rrule') !== undefined
    for (const property of [...event.properties]) {
      const { name, value } = property
      if (name === 'rrule' || name === 'exrule') upgradeRule(property, event)
      else if (name === 'exdate' || name === 'rdate') property.value = value.replaceAll(';', ',')
      else if (name === 'transp' && value === '1') property.value = 'TRANSPARENT'
      else if (name === 'status' && /^DECLINED$/i.test(value)) property.value = 'CANCELLED'
      // A series keeps its local time, also where its first occurrence is given in UTC.
      const time = zone && repeats && (name === 'dtstart' || name === 'dtend') && readTime(value)
      if (time && time.offset === 0) property.value = stamp(time.wall + zone(time.wall))
    }
  }
}
