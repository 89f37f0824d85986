/**
 * A CalDAV calendar, kept in step by its entries' ETags. All of it is fetched, and not a time range: a server that
 * expands a series wrongly would leave it out without a word. For the same reason no tag for the whole is trusted.
 */
import { randomBytes } from 'node:crypto'
import pLimit from 'p-limit'
import { count } from '../../../shared/words/dates.ts'
import { LIMITS } from '../../../shared/limits.ts'
import { markedAlone } from '../components.ts'
import { type Dav, isSamePath, type Located, pathOf } from './dav.ts'
import { FRESH_CALENDAR, isWholeCalendar, type Remote } from './feed.ts'
import { has } from './multistatus.ts'
import { replyText } from './reply-text.ts'
import { WebError } from './web-error.ts'

/** An entry as the server lists it. */
interface Listed {
  href: string
  url: URL
  etag?: string
}

interface Held extends Listed {
  /** Absent if the server lists the entry, and then says that it has no such thing or sends it empty. */
  text?: string
  /** It came with another ETag than the listed one, as from a cache. */
  isStale: boolean
}

const BATCH = 250
const GETS_AT_ONCE = 6
const MOST_ENTRIES = 100_000
/** For all batches of one reading, in milliseconds. What has come is kept, so the next one gets further. */
const PATIENCE = 120_000
const EMPTY = 'BEGIN:VCALENDAR\r\nVERSION:2.0\r\nEND:VCALENDAR'
const GONE = [404, 410]

/** False too if a server has spoiled the line ends, since the reader would then find nothing and say nothing. */
const holdsItem = (text: string): boolean =>
  /^BEGIN:V(EVENT|TODO|JOURNAL|FREEBUSY|AVAILABILITY)\s*$/im.test(text)

/** Some servers give each entry the type of its calendar. */
const isFolder = ({ href, props }: Located): boolean =>
  !/\.ics$/i.test(href) && ['collection', 'calendar'].some((type) => has(props.get('resourcetype'), type))

const etagOf = (entry: Located | undefined): string | undefined => entry?.props.get('getetag')?.text.trim()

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
      const doubt = `${this.url.host} lists ${count(absent, 'entry', 'entries')} that it then does not deliver, so times may be missing`
      this.warnings = absent > 0 ? [doubt] : []
      const bytes = Buffer.from([EMPTY, ...texts.map(markedAlone), ''].join('\r\n'))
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
          ...(held ? ifUnchanged(held) : { 'if-none-match': '*' }),
        },
        body: write(held?.text),
      })
    })
  }

  remove(uid: string): Promise<void> {
    return this.change(uid, async (all) => {
      for (const held of all)
        await this.dav.send(held.url, { method: 'DELETE', headers: ifUnchanged(held), expected: GONE })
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
    for (const [href, { etag, text, isStale }] of entries)
      if (isStale || !text || !etag || etag !== listed.get(href)?.etag) entries.delete(href)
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
    const isItself = (member: Located): boolean => isSamePath(member.url, url)
    const isEntry = (member: Located): boolean => !isItself(member) && !isFolder(member)
    // Some servers leave the calendar itself out of its list.
    const own = members.find(isItself) ?? (await dav.propfind(url, '0', 'd:resourcetype')).at(0)
    if (members.length > MOST_ENTRIES || (own && own.status >= 500))
      throw new WebError(`${url.host} did not list all of the calendar`)
    if (!has(own?.props.get('resourcetype'), 'calendar'))
      throw new WebError(`${url.host} no longer has this calendar`, 404)
    // A server that ignores Depth makes every calendar look empty, so an empty list gets a second opinion.
    return (members.some(isEntry) ? members : await dav.query(url)).filter(isEntry).map((entry) => ({
      href: entry.href,
      // A server behind a proxy may give a host of its own.
      url: Object.assign(new URL(url), { pathname: entry.url.pathname }),
      etag: etagOf(entry),
    }))
  }

  /** Asks for all at once, and then singly for each that did not come. */
  private async fetch(batch: Listed[], until: number): Promise<void> {
    const hrefs = batch.map(({ href }) => href)
    const sent = await this.dav.multiget(this.url, hrefs)
    const byHref = new Map(sent.map((each) => [each.href, each]))
    const byPath = new Map(sent.map((each) => [pathOf(each.url), each]))
    const paths = new Set(batch.map(({ url }) => pathOf(url)))
    const limit = pLimit(GETS_AT_ONCE)
    const take = async (entry: Listed): Promise<void> => {
      // An answer may spell a name otherwise, which is safe unless two names then look the same.
      const found =
        byHref.get(entry.href) ?? (paths.size === batch.length ? byPath.get(pathOf(entry.url)) : undefined)
      const text = found?.props.get('calendar-data')?.text.trim() ?? ''
      const isUsable = isWholeCalendar(text) && holdsItem(text)
      this.entries.set(entry.href, {
        ...entry,
        text: isUsable ? text : await limit(() => this.get(entry, until)),
        isStale: isUsable && (etagOf(found) ?? entry.etag) !== entry.etag,
      })
    }
    await Promise.all(batch.map(take)).finally(() => limit.clearQueue())
    this.checkPace(until)
  }

  private async get({ url }: Listed, until: number): Promise<string | undefined> {
    this.checkPace(until)
    const reply = await this.dav.send(url, {
      method: 'GET',
      headers: FRESH_CALENDAR,
      expected: [...GONE, 403],
    })
    if (GONE.includes(reply.status)) return undefined
    const text = replyText(reply)
    if (!isWholeCalendar(text)) throw this.withheld()
    return holdsItem(text) ? text : undefined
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
function ifUnchanged({ etag }: Held): Record<string, string> {
  return etag && !etag.startsWith('W/') ? { 'if-match': etag } : {}
}
