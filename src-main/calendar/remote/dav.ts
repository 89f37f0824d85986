/** WebDAV requests to one account. A login page or a partial answer is an error here, and never an empty list. */
import { type Login, urlOf } from '../../../shared/answers/addresses.ts'
import { Credentials } from './credentials.ts'
import { type Reply, type Request, send, type Web } from './http.ts'
import { otherHost, overTls, sameService } from './service.ts'
import { readMultistatus, type Resource } from './multistatus.ts'
import { replyText } from './reply-text.ts'
import { WebError } from './web-error.ts'

export interface Located extends Resource {
  url: URL
}

interface Listing {
  resources: Located[]
  isCutShort: boolean
}

const NAMESPACES =
  'xmlns:d="DAV:" xmlns:c="urn:ietf:params:xml:ns:caldav" xmlns:cs="http://calendarserver.org/ns/"'

/** One spelling for each resource, since servers differ in what they escape and in a last slash. */
export function pathOf({ pathname }: URL): string {
  const path = pathname.replace(/\/+$/, '')
  return path.replace(/%([0-9a-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)))
}

export const isSamePath = (one: URL, other: URL): boolean =>
  pathOf(one).toLowerCase() === pathOf(other).toLowerCase()

/** What a server means by an address that it gives in an answer from `base`. Some leave # and ? in a name unescaped. */
export function resolveHref(href: string, base: URL): URL | undefined {
  const escaped = href.replace(/[#?\\]/g, encodeURIComponent)
  return URL.canParse(escaped, base.href) ? overTls(new URL(escaped, base), base) : undefined
}

export class Dav {
  readonly server: URL
  private readonly credentials: Credentials

  constructor(
    readonly web: Web,
    { server, user, password }: Login,
  ) {
    this.server = urlOf(server) as URL
    this.credentials = new Credentials(user, password)
  }

  /** The password goes to no host that the server merely names. */
  send(url: URL, request: Request): Promise<Reply> {
    if (!sameService(this.server, url)) return Promise.reject(otherHost(this.server, url, 207))
    return send(this.web, url, { ...request, credentials: this.credentials })
  }

  /** `props` are as in "d:displayname". Throws if the server leaves out some of what was asked for. */
  async propfind(url: URL, depth: '0' | '1', ...props: string[]): Promise<Located[]> {
    const body = `<d:propfind ${NAMESPACES}><d:prop>${props.map((name) => `<${name}/>`).join('')}</d:prop></d:propfind>`
    const { resources, isCutShort } = await this.multistatus(url, 'PROPFIND', { depth }, body)
    // A server that fails in the middle of a list can only say so in a response for the folder itself.
    const hasFailed = (each: Located): boolean =>
      isSamePath(each.url, url) && each.status >= 500 && !each.props.has('resourcetype')
    if (isCutShort || (depth === '1' && (resources.length === 0 || resources.some(hasFailed))))
      throw this.cutShort(url)
    return resources
  }

  /** The entries that hold events, by RFC 4791, 7.8. None if the server takes no such query. */
  async query(calendar: URL): Promise<Located[]> {
    const filter = '<c:comp-filter name="VCALENDAR"><c:comp-filter name="VEVENT"/></c:comp-filter>'
    const body = `<c:calendar-query ${NAMESPACES}><d:prop><d:getetag/></d:prop><c:filter>${filter}</c:filter></c:calendar-query>`
    const { resources, isCutShort } = await this.report(calendar, { depth: '1' }, body)
    if (isCutShort) throw this.cutShort(calendar)
    return resources
  }

  /** RFC 4791, 7.9, which asks for no Depth header. Some of the entries may be left out. */
  async multiget(calendar: URL, hrefs: string[]): Promise<Located[]> {
    const wanted = hrefs.map((href) => `<d:href>${escapeXml(href)}</d:href>`).join('')
    const body = `<c:calendar-multiget ${NAMESPACES}><d:prop><d:getetag/><c:calendar-data/></d:prop>${wanted}</c:calendar-multiget>`
    return (await this.report(calendar, {}, body)).resources
  }

  /** Reports are optional here, so one that fails is empty, unless any other request would fail likewise. */
  private report(calendar: URL, headers: Record<string, string>, body: string): Promise<Listing> {
    return this.multistatus(calendar, 'REPORT', headers, body).catch((error: unknown) => {
      if (!(error instanceof WebError) || [401, 407, 429, 503].includes(error.status ?? 0)) throw error
      return { resources: [], isCutShort: false }
    })
  }

  private cutShort({ host }: URL): WebError {
    return new WebError(`${host} did not list all that it has`)
  }

  private async multistatus(
    url: URL,
    method: string,
    headers: Record<string, string>,
    body: string,
  ): Promise<Listing> {
    const reply = await this.send(url, {
      method,
      headers: { ...headers, 'content-type': 'application/xml; charset=utf-8' },
      body: `<?xml version="1.0" encoding="utf-8"?>${body}`,
    })
    const unreadable = (): never => {
      throw new WebError(
        `${url.host} did not answer as a CalDAV server does, or its answer was cut short`,
        // A multistatus that cannot be read says nothing of what is at the address.
        reply.status === 207 ? undefined : reply.status,
      )
    }
    const read = (reply.status === 207 && readMultistatus(replyText(reply))) || unreadable()
    const resources = read.resources.map((each) => ({
      ...each,
      url: resolveHref(each.href, reply.url) ?? unreadable(),
    }))
    return { ...read, resources }
  }
}

const escapeXml = (text: string): string =>
  text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;')
