/** A calendar that is published at an address. */
import { urlOf } from '../../../shared/addresses.ts'
import { send, type Web } from './http.ts'
import { WebError } from './web-error.ts'

/** A calendar on the web. */
export interface Remote {
  /** All of it, as it is now: the very same bytes while nothing has changed. Throws WebError. */
  read(): Promise<Uint8Array>
}

function unescaped(text: string): string {
  try {
    return decodeURIComponent(text)
  } catch {
    return text
  }
}

/** Enough to find a keyword by, in UTF-8, UTF-16 or any code page. */
function asciiOf(bytes: Buffer): string {
  return bytes.toString('latin1').replace(/[^\t-~]/g, '')
}

export class Feed implements Remote {
  private readonly url: URL
  private last?: { bytes: Buffer; etag?: string }

  /** The address must be one that `addressFault` passes. */
  constructor(
    private readonly web: Web,
    address: string,
  ) {
    this.url = urlOf(address) as URL
  }

  async read(): Promise<Uint8Array> {
    const { url, last } = this
    // If-Modified-Since is not used: it would miss a second change within one second.
    const { status, headers, body } = await send(this.web, url, {
      method: 'GET',
      headers: {
        accept: 'text/calendar, */*;q=0.5',
        'cache-control': 'no-cache',
        ...(last?.etag && { 'if-none-match': last.etag }),
      },
      login: url.username ? { user: unescaped(url.username), password: unescaped(url.password) } : undefined,
      expected: last?.etag ? [304] : [],
    })
    if (last && status === 304) return last.bytes
    // A file that is cut short counts as far as it goes. Here the next try may bring all of it.
    const [head, tail] = [body.subarray(0, 4096), body.subarray(-4096)].map(asciiOf)
    if (!/^\s*BEGIN:VCALENDAR/im.test(head))
      throw new WebError(`${url.host} answered with something that is not a calendar (.ics)`, status)
    if (!/END:VCALENDAR/i.test(tail.trimEnd().slice(-200)))
      throw new WebError(`${url.host} sent a calendar that is cut short`)
    this.last = { bytes: last?.bytes.equals(body) ? last.bytes : body, etag: headers.etag }
    return this.last.bytes
  }
}
