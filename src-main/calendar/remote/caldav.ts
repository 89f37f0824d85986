/**
 * A CalDAV calendar, kept in step by its entries' ETags. All of it is fetched, and not a time range: a server that
 * expands a series wrongly would leave it out without a word. For the same reason no tag for the whole is trusted.
 */
import { randomBytes } from 'node:crypto'
import pLimit from 'p-limit'
import { count } from '../../../shared/format/dates.ts'
import { LIMITS } from '../../../shared/limits.ts'
import { ALONE } from '../components.ts'
import { type Dav, type Located, pathOf, textOf } from './dav.ts'
import { isWholeCalendar, type Remote } from './feed.ts'
import { has } from './multistatus.ts'
import { WebError } from './web-error.ts'

/** An entry as the server lists it. */
interface Listed {
  href: string
  url: URL
  etag?: string
}

interface Held extends Listed {
  /** Absent if the server says that it has no such entry, though it lists it. */
  text?: string
}

const BATCH = 250
const GETS_AT_ONCE = 6
const MOST_ENTRIES = 100_000
/** For all batches of one reading, in milliseconds. What has come is kept, so the next one gets further. */
const PATIENCE = 120_000
const EMPTY = 'BEGIN:VCALENDAR\r\nVERSION:2.0\r\nEND:VCALENDAR'
const GONE = [404, 410]

/** An entry on a server stands alone, so another with its UID is not a later version of it. */
const alone = (text: string): string => text.replace(/^\s*BEGIN:VCALENDAR[^\r\n]*/gim, `$&\r\n${ALONE}:1`)

export class DavCalendar implements Remote {
  warnings: string[] = []
  /** By href. */
  private readonly entries = new Map<string, Held>()
  private last?: Buffer
  private readonly inTurn = pLimit(1)

  constructor(
    private readonly dav: Dav,
    private readonly url: URL,
  ) {}

  read(): Promise<Uint8Array> {
    return this.inTurn(async () => {
      await this.synchronise()
      const texts = [...this.entries.values()].flatMap(({ text }) => text ?? [])
      const absent = this.entries.size - texts.length
      if (absent > 0 && texts.length === 0) throw this.withheld()
      // iCloud lists some that are long gone, so a few of these do not stop the rest from being used.
      const doubt = `${this.url.host} lists ${count(absent, 'entry', 'entries')} that it then says it does not have, so times may be missing`
      this.warnings = absent > 0 ? [doubt] : []
      const bytes = Buffer.from([EMPTY, ...texts.map(alone), ''].join('\r\n'))
      return (this.last = this.last?.equals(bytes) ? this.last : bytes)
    })
  }

  /** Creates the entry, or replaces it wherever it is: its owner may have imported the saved file. */
  put(uid: string, write: (earlier?: string) => string): Promise<void> {
    return this.change(uid, async ([held]) => {
      // Nextcloud's bin keeps the name of what was deleted, and takes no second entry of that name.
      const name = `${uid.replace('@', '-')}-${randomBytes(4).toString('hex')}.ics`
      await this.dav.send(held?.url ?? new URL(name, this.url), {
        method: 'PUT',
        headers: {
          'content-type': 'text/calendar; charset=utf-8',
          ...(held ? conditionOf(held) : { 'if-none-match': '*' }),
        },
        body: write(held?.text),
      })
    })
  }

  remove(uid: string): Promise<void> {
    return this.change(uid, async (all) => {
      for (const held of all)
        await this.dav.send(held.url, { method: 'DELETE', headers: conditionOf(held), expected: GONE })
    })
  }

  private change(uid: string, make: (held: Held[]) => Promise<void>): Promise<void> {
    const named = new RegExp(`^UID:${uid}\\s*$`, 'm')
    return this.inTurn(async () => {
      await this.synchronise()
      await make(
        [...this.entries.values()].filter(({ text = '' }) => named.test(text.replace(/\r?\n[ \t]/g, ''))),
      )
    })
  }

  private async synchronise(): Promise<void> {
    const { entries } = this
    const listed = new Map((await this.list()).map((entry) => [entry.href, entry]))
    for (const [href, { etag, text }] of entries)
      if (!text || !etag || etag !== listed.get(href)?.etag) entries.delete(href)
    const wanted = [...listed.values()].filter(({ href }) => !entries.has(href))

    const until = performance.now() + PATIENCE
    for (let next = 0; next < wanted.length; next += BATCH) {
      await this.fetch(wanted.slice(next, next + BATCH), until)
      const size = [...entries.values()].reduce((sum, { text = '' }) => sum + text.length, 0)
      if (size > LIMITS.calendarBytes)
        throw new WebError(
          `${this.url.host} sent more than the limit of ${LIMITS.calendarBytes / 2 ** 20} MB`,
        )
    }
  }

  private async list(): Promise<Listed[]> {
    const { dav, url } = this
    const members = await dav.propfind(url, '1', 'd:resourcetype', 'd:getetag')
    const isItself = (member: Located): boolean =>
      pathOf(member.url).toLowerCase() === pathOf(url).toLowerCase() ||
      has(member.props.get('resourcetype'), 'calendar')
    // Some servers leave the calendar itself out of its list.
    const own = members.find(isItself) ?? (await dav.propfind(url, '0', 'd:resourcetype')).at(0)
    if (members.length > MOST_ENTRIES || (own && own.status >= 500) || members.length === 0)
      throw new WebError(`${url.host} did not list all of the calendar`)
    if (!has(own?.props.get('resourcetype'), 'calendar'))
      throw new WebError(`${url.host} no longer has this calendar`, 404)
    return members
      .filter((member) => !isItself(member) && !has(member.props.get('resourcetype'), 'collection'))
      .map(({ href, url: { pathname }, props }) => ({
        href,
        // A server behind a proxy may give a host of its own.
        url: Object.assign(new URL(url), { pathname }),
        etag: props.get('getetag')?.text.trim(),
      }))
  }

  /** Asks for all at once, and then singly for each that did not come. */
  private async fetch(batch: Listed[], until: number): Promise<void> {
    const sent = await this.dav
      .multiget(
        this.url,
        batch.map(({ href }) => href),
      )
      .catch((error: unknown) => {
        // These would meet each single request too.
        if (!(error instanceof WebError) || [401, 407, 429, 503].includes(error.status ?? 0)) throw error
        return []
      })
    const byHref = new Map(sent.map((each) => [each.href, each]))
    const byPath = new Map(sent.map((each) => [pathOf(each.url), each]))
    const paths = new Set(batch.map(({ url }) => pathOf(url)))
    const limit = pLimit(GETS_AT_ONCE)
    const take = async (entry: Listed): Promise<void> => {
      // An answer may spell a name otherwise, which is safe unless two names then look the same.
      const found =
        byHref.get(entry.href) ?? (paths.size === batch.length ? byPath.get(pathOf(entry.url)) : undefined)
      const text = found?.props.get('calendar-data')?.text.trim()
      this.entries.set(entry.href, {
        ...entry,
        text: text && isWholeCalendar(text) ? text : await limit(() => this.get(entry, until)),
      })
    }
    await Promise.all(batch.map(take)).finally(() => limit.clearQueue())
    this.checkPace(until)
  }

  private async get({ url }: Listed, until: number): Promise<string | undefined> {
    this.checkPace(until)
    const { status, body } = await this.dav.send(url, { method: 'GET', expected: [...GONE, 403] })
    if (GONE.includes(status)) return undefined
    if (!isWholeCalendar(textOf(body))) throw this.withheld()
    return textOf(body)
  }

  private checkPace(until: number): void {
    if (performance.now() > until)
      throw new WebError(`${this.url.host} is too slow to send all of the calendar`)
  }

  private withheld(): WebError {
    return new WebError(`${this.url.host} withheld some of the events`)
  }
}

/** So that a change made at the same moment is not lost. A weak ETag cannot be matched. */
function conditionOf({ etag }: Held): Record<string, string> {
  return etag && !etag.startsWith('W/') ? { 'if-match': etag } : {}
}
