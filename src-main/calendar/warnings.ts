/** Tells the user what could not be read, and where to find it. */
import { printable } from '../../shared/text.ts'
import { DAY } from '../../shared/time.ts'
import { type Component, first, LINE } from './components.ts'
import { unescapeText } from './property.ts'
import { readTime } from './values.ts'

const MOST_WARNINGS = 100
const LONGEST_TITLE = 60

export function lineOf(component: Component): number {
  const original = first(component, LINE)?.value ?? ''
  return /^\d{1,9}$/.test(original) ? Number(original) : component.line
}

export class Warnings {
  /** By how much they matter: about a file or zone, about an event that may touch the window, about any other. */
  private readonly ranks = [new Set<string>(), new Set<string>(), new Set<string>()]

  constructor(
    private readonly from: number,
    private readonly to: number,
  ) {}

  aboutFile(source: string, text: string): void {
    this.ranks[0].add(`${source}: ${text}.`)
  }

  aboutEvent(source: string, event: Component, text: string): void {
    const start = readTime(first(event, 'dtstart')?.value ?? '')?.wall
    const title = unescapeText(first(event, 'summary')?.value.slice(0, LONGEST_TITLE) ?? '').replace(
      /\s+/g,
      ' ',
    )
    const name = [
      event.name === 'vevent' ? 'the event' : 'the list of busy times',
      title && `"${title}"`,
      start !== undefined && `of ${new Date(start).toISOString().slice(0, 10)}`,
      `(line ${lineOf(event)})`,
    ]
    const repeats = first(event, 'rrule') ?? first(event, 'rdate') ?? first(event, 'freebusy')
    const far = start !== undefined && !repeats && (start < this.from - 31 * DAY || start > this.to + DAY)
    this.ranks[far ? 2 : 1].add(`${source}: ${name.filter(Boolean).join(' ')} ${text}.`)
  }

  list(): string[] {
    const all = this.ranks.flatMap((rank) => [...rank])
    const shown = all.slice(0, MOST_WARNINGS).map(printable)
    const more = all.length - shown.length
    return more > 0 ? [...shown, `Further warnings, not shown: ${more}.`] : shown
  }
}
