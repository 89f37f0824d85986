/**
 * A CalDAV calendar, kept in step by ETags. All of it is fetched, and not a time range: a server
 * that expands a series wrongly would leave it out without a word.
 */
import type { Account } from '../../../shared/addresses.ts'
import { quoted } from '../../../shared/checked.ts'
import { LIMITS } from '../../../shared/limits.ts'
import { Dav, pathOf, textOf } from './dav.ts'
import { discover } from './discovery.ts'
import type { Remote } from './feed.ts'
import type { Web } from './http.ts'
import { WebError } from './web-error.ts'

interface Held {
  url: URL
  etag?: string
  text: string
}

const BATCH = 250
const MOST_OBJECTS = 100_000
/** For all batches of one reading, in milliseconds. What has come is kept, so the next one gets further. */
const PATIENCE = 120_000
const EMPTY = 'BEGIN:VCALENDAR\r\nVERSION:2.0\r\nEND:VCALENDAR'

export class DavCalendar implements Remote {
  /** By path. */
  private readonly objects = new Map<string, Held>()
  /** `tag` changes whenever anything in the calendar does. */
  private last?: { tag?: string; bytes: Buffer }
  private queue: Promise<unknown> = Promise.resolve()

  constructor(
    private readonly dav: Dav,
    private readonly url: URL,
  ) {}

  read(): Promise<Uint8Array> {
    return this.inTurn(() => this.synchronise())
  }

  /** Creates the entry, or replaces it wherever it is: its owner may have imported the saved file. */
  put(uid: string, write: (earlier?: string) => string): Promise<void> {
    return this.change(uid, async (held) => {
      const condition = held ? conditionOf(held) : { 'if-none-match': '*' }
      await this.dav.send(held?.url ?? new URL(`${uid.replace('@', '-')}.ics`, this.url), {
        method: 'PUT',
        headers: { 'content-type': 'text/calendar; charset=utf-8', ...condition },
        body: write(held?.text),
      })
    })
  }

  remove(uid: string): Promise<void> {
    return this.change(uid, async (held) => {
      if (held)
        await this.dav.send(held.url, { method: 'DELETE', headers: conditionOf(held), expected: [404, 410] })
    })
  }

  private change(uid: string, make: (held?: Held) => Promise<void>): Promise<void> {
    const named = new RegExp(`^UID:${uid}\\s*$`, 'm')
    return this.inTurn(async () => {
      await this.synchronise()
      this.last = undefined
      await make([...this.objects.values()].find(({ text }) => named.test(text)))
    })
  }

  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    const done = this.queue.then(work)
    this.queue = done.catch(() => undefined)
    return done
  }

  private async synchronise(): Promise<Uint8Array> {
    const { dav, url, objects } = this
    const [own] = await dav.propfind(url, '0', 'd:resourcetype', 'cs:getctag', 'd:sync-token')
    if (own?.props.resourcetype?.calendar === undefined)
      throw new WebError(`${url.host} no longer has this calendar`, 404)
    const tag = textOf(own.props.getctag) ?? textOf(own.props.syncToken)
    if (tag !== undefined && tag === this.last?.tag) return this.last.bytes

    const members = await dav.propfind(url, '1', 'd:resourcetype', 'd:getetag')
    // A server that lists only some says so with a 507 (RFC 5323).
    if (members.length === 0 || members.length > MOST_OBJECTS || members.some(({ status }) => status >= 500))
      throw new WebError(`${url.host} did not list all of the calendar`, 207)
    const listed = members.filter(
      (member) => pathOf(member.url) !== pathOf(url) && member.props.resourcetype?.collection === undefined,
    )
    const etags = new Map(listed.map((member) => [pathOf(member.url), textOf(member.props.getetag)]))
    for (const [path, { etag }] of objects)
      if (etag === undefined || etag !== etags.get(path)) objects.delete(path)
    await this.fetch(listed.map((member) => member.url).filter((each) => !objects.has(pathOf(each))))

    const bytes = Buffer.from([EMPTY, ...[...objects.values()].map(({ text }) => text), ''].join('\r\n'))
    this.last = { tag, bytes: this.last?.bytes.equals(bytes) ? this.last.bytes : bytes }
    return this.last.bytes
  }

  private async fetch(wanted: URL[]): Promise<void> {
    const { host } = this.url
    const began = performance.now()
    let size = [...this.objects.values()].reduce((sum, { text }) => sum + text.length, 0)
    for (let next = 0; next < wanted.length; next += BATCH) {
      if (performance.now() - began > PATIENCE)
        throw new WebError(`${host} is too slow to send all of the calendar`)
      const batch = wanted.slice(next, next + BATCH)
      const sent = new Map((await this.dav.multiget(this.url, batch)).map((each) => [pathOf(each.url), each]))
      for (const url of batch) {
        const { status, props = {} } = sent.get(pathOf(url)) ?? {}
        // Deleted since it was listed. iCloud also lists some that are long gone.
        if (status === 404 || status === 410) continue
        const text = textOf(props.calendarData)
        if (!text || !/END:VCALENDAR\s*$/i.test(text))
          throw new WebError(`${host} withheld some of the events`, 207)
        if ((size += text.length) > LIMITS.calendarBytes)
          throw new WebError(`${host} sent more than the limit of ${LIMITS.calendarBytes / 2 ** 20} MB`)
        this.objects.set(pathOf(url), { url, etag: textOf(props.getetag), text })
      }
    }
  }
}

/** So that a change made at the same moment is not lost. A weak ETag cannot be matched. */
function conditionOf({ etag }: Held): Record<string, string> {
  return etag && !etag.startsWith('W/') ? { 'if-match': etag } : {}
}

/** The calendars that a preferences file names, as one. They are looked up each time, so that a new one counts. */
export class DavAccount implements Remote {
  private readonly dav: Dav
  private readonly calendars = new Map<string, DavCalendar>()
  private last?: Buffer

  constructor(
    web: Web,
    private readonly account: Account,
  ) {
    this.dav = new Dav(web, account)
  }

  async read(): Promise<Uint8Array> {
    const found = await discover(this.dav)
    const key = (name: string): string => name.normalize().toLowerCase()
    const names = this.account.calendars ?? found.map(({ name }) => name)
    const unknown = names.find((name) => !found.some((each) => key(each.name) === key(name)))
    if (unknown !== undefined) {
      const choices = found.map(({ name }) => quoted(name)).join(', ')
      throw new WebError(
        `${this.dav.server.host} has no calendar named ${quoted(unknown)}. It has: ${choices}`,
        404,
      )
    }
    const parts: Uint8Array[] = []
    for (const { url } of found.filter(({ name }) => names.map(key).includes(key(name)))) {
      const calendar = this.calendars.get(url.href) ?? new DavCalendar(this.dav, url)
      this.calendars.set(url.href, calendar)
      parts.push(await calendar.read())
    }
    const bytes = Buffer.concat(parts)
    return (this.last = this.last?.equals(bytes) ? this.last : bytes)
  }
}
