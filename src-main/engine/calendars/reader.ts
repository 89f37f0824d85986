/** What several calendars say together about one window, and which of them could not say. */
import { loadCalendarFiles } from '#platform/calendar-files'
import { sha256 } from '#platform/crypto'
import type { BusyBlock } from '../../../shared/api/calendars.ts'
import { quoted } from '../../../shared/checked.ts'
import { InputError } from '../../../shared/errors.ts'
import { ageText } from '../../../shared/words/dates.ts'
import { type Availability, mergeIntervals } from '../../../shared/time/time.ts'
import type { CalendarQuery, Reading } from '../../calendar/files.ts'
import { inSlices } from '../../calendar/slices.ts'
import { type Contents, USABLE_AGE } from './source.ts'
import type { Listed } from './sources.ts'

interface Combined extends Availability {
  missing: string[]
  gaps: string[]
  blocks: BusyBlock[]
}

const MOST_READINGS = 64

/** A sentence with the cause and, for a calendar on the web, the age of its last good copy. */
function failureText({ name, path }: Listed, { cause, age }: Contents): string {
  if (path) return `The calendar ${cause}. Add it again or remove it.`
  const failed = `The calendar ${quoted(name)} cannot be read: ${cause}.`
  if (age === undefined) return `${failed} There is no earlier copy, so its times are not known.`
  const verdict = age > USABLE_AGE ? 'too old to answer from' : 'which is used until it can'
  return `${failed} Its last good copy is ${ageText(age)} old, ${verdict}.`
}

export class Reader {
  /** By calendar: why the latest try failed. */
  private readonly failures = new Map<string, { cause: string; problem: string }>()
  /** By content and query, so that a calendar that has not changed is not parsed again. Never stored. */
  private readonly readings = new Map<string, Promise<Reading>>()

  /** `stateChanged`: a calendar began or ceased to fail. */
  constructor(private readonly stateChanged: () => void) {}

  problem(id: string): string | undefined {
    return this.failures.get(id)?.problem
  }

  /** After a calendar was added anew or removed. */
  reset(): void {
    this.failures.clear()
    this.readings.clear()
  }

  /** Fetches each, and reads none. */
  async touch(calendars: Listed[]): Promise<void> {
    await Promise.all(
      calendars.map(async (calendar) => this.note(calendar, await calendar.source.contents(true))),
    )
  }

  /** The tentative times may overlap the busy ones. */
  async read(calendars: Listed[], query: CalendarQuery, fresh: boolean): Promise<Combined> {
    const all = await Promise.all(calendars.map(({ source }) => source.contents(fresh)))
    const readings: Reading[] = []
    const missing: string[] = []
    const gaps: string[] = []
    const cutShort: string[] = []
    for (const [index, calendar] of calendars.entries()) {
      let contents = all[index]
      try {
        const reading = contents.bytes && (await this.readOne(calendar, contents.bytes, query))
        if (reading) readings.push(reading)
        if (reading?.isCutShort) cutShort.push(`${calendar.name} is cut short, so times may be missing.`)
      } catch (error) {
        if (!(error instanceof InputError)) throw error
        contents = { cause: error.message }
      }
      this.note(calendar, contents)
      const known = contents.age !== undefined && contents.age <= USABLE_AGE
      if (contents.cause !== undefined) (known ? gaps : missing).push(failureText(calendar, contents))
      gaps.push(...(contents.warnings ?? []).map((warning) => `${calendar.name}: ${warning}.`))
    }
    return {
      busy: mergeIntervals(readings.flatMap(({ busy }) => busy)),
      tentative: mergeIntervals(readings.flatMap(({ tentative }) => tentative)),
      warnings: [...gaps, ...readings.flatMap(({ warnings }) => warnings)],
      missing,
      gaps: [...gaps, ...cutShort],
      blocks: readings.flatMap(({ blocks = [] }) => blocks),
    }
  }

  private note(calendar: Listed, contents: Contents): void {
    const { cause } = contents
    const before = this.failures.get(calendar.id)?.cause
    if (cause === undefined) this.failures.delete(calendar.id)
    else this.failures.set(calendar.id, { cause, problem: failureText(calendar, contents) })
    if (cause !== before) this.stateChanged()
  }

  private async readOne(
    { name, complete }: Listed,
    bytes: Uint8Array,
    query: CalendarQuery,
  ): Promise<Reading> {
    const { readInSteps } = await loadCalendarFiles()
    const key = sha256(JSON.stringify([name, query]), bytes).toString('hex')
    const read =
      this.readings.get(key) ?? inSlices(readInSteps([{ name, bytes, complete }], { ...query, titles: true }))
    this.readings.delete(key)
    this.readings.set(key, read)
    if (this.readings.size > MOST_READINGS) this.readings.delete([...this.readings.keys()][0])
    return read
  }
}
