/** `tacit busy`: what Tacit reads from a calendar. */
import type * as z from 'zod'
import { addressFault, hostOf, isAddress } from '../../../shared/answers/addresses.ts'
import { InputError } from '../../../shared/errors.ts'
import * as field from '../../../shared/fields.ts'
import { emailSchema } from '../../../shared/answers/preferences.ts'
import { formatInstant, type Interval, machineZone, parseTime, wallClock } from '../../../shared/time/time.ts'
import { type CalendarFile, Feed, loadCalendar, readCalendars } from '../../calendar/index.ts'
import { Connection } from '../../engine/connection.ts'
import { memoryStore } from '../../store/store.ts'
import type { Register } from './command.ts'

interface Options {
  from: string
  to: string
  zone?: string
  email?: string
  proxy?: string
}

export const registerBusy: Register = (program, output) => {
  program
    .command('busy')
    .description('show the busy times that Tacit reads from a calendar')
    .argument('<file...>', "an .ics, .vcs or .eml file, Google's zip, or a calendar's address")
    .requiredOption('--from <time>', 'where the window begins, such as 2027-03-22 or 2027-03-22T09:00Z')
    .requiredOption('--to <time>', 'where it ends; a date means the midnight that begins it')
    .option('--zone <zone>', "for all-day events and times with no zone (default: this machine's)")
    .option('--email <address>', 'invitations that this address declined are free')
    .option('--proxy <url>', 'an HTTP proxy for addresses (default: HTTPS_PROXY)')
    .action(async (paths: string[], options: Options) => {
      const zone = option('zone', field.zone, options.zone ?? machineZone())
      const email = options.email === undefined ? undefined : option('email', emailSchema, options.email)
      const from = instant('from', options.from, zone)
      const to = instant('to', options.to, zone)
      if (to <= from) throw new InputError('--to must be later than --from')

      const files: CalendarFile[] = []
      for (const source of paths) files.push(await load(source, options.proxy))
      const { busy, tentative, warnings } = readCalendars(files, { from, to, zone, email })

      if (output.json) {
        const iso = (intervals: Interval[]): string[][] =>
          intervals.map((interval) => interval.map(formatInstant))
        return output.emit({ event: 'busy', busy: iso(busy), tentative: iso(tentative), warnings })
      }
      const clock = clockIn(zone)
      const rows = [
        ...busy.map((interval) => ({ interval, status: 'busy' })),
        ...tentative.map((interval) => ({ interval, status: 'tentative' })),
      ].sort((a, b) => a.interval[0] - b.interval[0])
      const heading = `${clock(from)} to ${clock(to)}, ${zone}${rows.length > 0 ? ':' : ': nothing is busy.'}`
      output.emit({ event: 'busy' }, heading)
      for (const { interval, status } of rows)
        output.emit({ event: 'busy' }, `  ${clock(interval[0])} to ${clock(interval[1])}  ${status}`)
      for (const warning of warnings) output.warn(warning)
    })
}

async function load(source: string, proxy: string | undefined): Promise<CalendarFile> {
  if (!isAddress(source)) return { name: source, bytes: await loadCalendar(source) }
  const fault = addressFault(source)
  if (fault) throw new InputError(`A calendar’s address ${fault}`)
  const { egress } = new Connection({
    store: memoryStore(),
    proxy,
    env: process.env,
    ownRelays: () => [],
    now: Date.now,
  })
  try {
    const feed = new Feed({ agentFor: (url) => egress.agentFor(url) }, source)
    return { name: hostOf(source), bytes: await feed.read() }
  } finally {
    egress.stop()
  }
}

function option(name: string, schema: z.ZodType<string>, value: string): string {
  const result = schema.safeParse(value)
  if (result.success) return result.data
  throw new InputError(`--${name} "${value}" ${result.error.issues[0].message}`)
}

function instant(name: string, text: string, zone: string): number {
  const isDate = /^\d{4}-\d\d-\d\d$/.test(text.trim())
  return parseTime(option(name, isDate ? field.date : field.dateTime, text), zone)
}

/** As in Mon 2027-03-22 09:00. */
function clockIn(zone: string): (instant: number) => string {
  return (instant) => {
    const { weekday, offset } = wallClock(instant, zone)
    const text = new Date(instant + offset).toISOString().slice(0, 19).replace('T', ' ').replace(/:00$/, '')
    return `${weekday[0].toUpperCase()}${weekday.slice(1)} ${text}`
  }
}
