/** Tells the user what could not be read, and where to find it. */
import { printable } from '../../shared/words/text.ts'
import { DAY } from '../../shared/time/time.ts'
import { type Component, first, LINE } from './components.ts'
import { unescapeText, UNREADABLE } from './property.ts'
import { readTime } from './values.ts'

const MOST_WARNINGS = 100
const LONGEST_TITLE = 60

export function lineOf(component: Component): number {
  const original = first(component, LINE)?.value ?? ''
  return /^\d{1,9}$/.test(original) ? Number(original) : component.line
}

/** On one line, and cut to length. */
export function eventTitle(event: Component): string {
  const title = first(event, 'summary')?.value.slice(0, LONGEST_TITLE) ?? ''
  return title === UNREADABLE ? '' : printable(unescapeText(title).replace(/\s+/g, ' '))
}

export class Warnings {
  /** By how much they matter: about a file or zone, about an event that may touch the window, about any other. */
  private readonly ranks = [new Set<string>(), new Set<string>(), new Set<string>()]
  private dropped = 0

  constructor(
    private readonly from: number,
    private readonly to: number,
  ) {}

  aboutFile(source: string, text: string): void {
    this.add(0, () => `${source}: ${text}.`)
  }

  aboutEvent(source: string, event: Component, text: string): void {
    const start = readTime(first(event, 'dtstart')?.value ?? '')?.wall
    const repeats = first(event, 'rrule') ?? first(event, 'rdate') ?? first(event, 'freebusy')
    const far = start !== undefined && !repeats && (start < this.from - 31 * DAY || start > this.to + DAY)
    this.add(far ? 2 : 1, () => {
      const title = eventTitle(event)
      const name = [
        event.name === 'vevent' ? 'the event' : 'the list of busy times',
        title && `"${title}"`,
        start !== undefined && `of ${new Date(start).toISOString().slice(0, 10)}`,
        `(line ${lineOf(event)})`,
      ]
      return `${source}: ${name.filter(Boolean).join(' ')} ${text}.`
    })
  }

  list(): string[] {
    const all = this.ranks.flatMap((rank) => [...rank])
    const shown = all.slice(0, MOST_WARNINGS).map(printable)
    const more = all.length - shown.length + this.dropped
    return more > 0 ? [...shown, `Further warnings, not shown: ${more}.`] : shown
  }

  /** Those that can never be shown are only counted. */
  private add(rank: number, warning: () => string): void {
    if (this.ranks[rank].size < MOST_WARNINGS) this.ranks[rank].add(warning())
    else this.dropped++
  }
}
