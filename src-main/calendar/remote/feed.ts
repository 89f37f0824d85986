/** A calendar that is published at an address. */
import { urlOf } from '../../../shared/answers/addresses.ts'
import { withWholeCharacters } from '../folds.ts'
import { Credentials } from './credentials.ts'
import { send, type Web } from './http.ts'
import { replyText } from './reply-text.ts'
import { WebError } from './web-error.ts'

/** A calendar on the web. */
export interface Remote {
  /** All of it, as it is now, in UTF-8: the very same bytes while nothing has changed. Throws WebError. */
  read(): Promise<Uint8Array>
  /** What the last good reading may lack, each as a clause. */
  readonly warnings: string[]
}

/** The headers of a GET. */
export const FRESH_CALENDAR = { accept: 'text/calendar, */*;q=0.5', 'cache-control': 'no-cache' }

/** How far from the end of an answer its calendar may end. */
const TAIL = 512 * 1024
/** By name, since a page's style sheet may well hold "end:var". */
const MARKS = /(BEGIN|END):V(CALENDAR|EVENT|TODO|JOURNAL|FREEBUSY|TIMEZONE|ALARM|AVAILABILITY)/gi

function unescaped(text: string): string {
  try {
    return decodeURIComponent(text)
  } catch {
    return text
  }
}

/** A web server may add a page of its own after the calendar's end. */
export function isWholeCalendar(text: string): boolean {
  return text.slice(-TAIL).match(MARKS)?.at(-1)?.toUpperCase() === 'END:VCALENDAR'
}

export class Feed implements Remote {
  readonly warnings = []
  private readonly credentials: Credentials | undefined
  private readonly url: URL
  private last?: { bytes: Buffer; etag?: string }

  /** The address must be one that `addressFault` passes. */
  constructor(
    private readonly web: Web,
    address: string,
  ) {
    this.url = urlOf(address) as URL
    const { username, password } = this.url
    this.credentials = username ? new Credentials(unescaped(username), unescaped(password)) : undefined
  }

  async read(): Promise<Uint8Array> {
    const { url, last } = this
    // If-Modified-Since is not used: it would miss a second change within one second.
    const reply = await send(this.web, url, {
      method: 'GET',
      headers: {
        ...FRESH_CALENDAR,
        ...(last?.etag && { 'if-none-match': last.etag }),
      },
      credentials: this.credentials,
      expected: last?.etag ? [304] : [],
    })
    if (last && reply.status === 304) return last.bytes
    const text = replyText({ ...reply, body: withWholeCharacters(reply.body) })
    if (!/^\s*BEGIN:VCALENDAR\s*$/im.test(text.slice(0, 4096)))
      throw new WebError(`${url.host} answered with something that is not a calendar (.ics)`, reply.status)
    // A file that is cut short counts as far as it goes. Here the next try may bring all of it.
    if (!isWholeCalendar(text)) throw new WebError(`${url.host} sent a calendar that is cut short`)
    const bytes = Buffer.from(text)
    this.last = { bytes: last?.bytes.equals(bytes) ? last.bytes : bytes, etag: reply.headers.etag }
    return this.last.bytes
  }
}
