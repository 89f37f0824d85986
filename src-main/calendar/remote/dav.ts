/**
 * WebDAV requests, with tsdav writing and reading the XML. Its higher functions are not used: they give an empty list
 * for a login page or a cut-off answer, which would read as free, and they drop the cause of a failure.
 */
import type { DAVResponse } from 'tsdav'
import { type Login, urlOf } from '../../../shared/addresses.ts'
import { otherHost, type Reply, type Request, sameService, send, type Web } from './http.ts'
import { WebError } from './web-error.ts'

/** One resource of a multistatus. `props` has the properties that were found, in camel case with no prefix. */
export interface Resource {
  url: URL
  status: number
  props: NonNullable<DAVResponse['props']>
}

const NAMESPACES = {
  'xmlns:d': 'DAV:',
  'xmlns:c': 'urn:ietf:params:xml:ns:caldav',
  'xmlns:cs': 'http://calendarserver.org/ns/',
}
/** tsdav's parser takes a document that stops short. */
const WHOLE = /(<\/([\w.-]+:)?multistatus\s*>|<([\w.-]+:)?multistatus[^<>]*\/>)\s*$/

/** tsdav gives an element's text as a string, a number or CDATA sections. */
export function textOf(value: unknown): string | undefined {
  if (typeof value !== 'object') return value === undefined ? undefined : String(value)
  const { _cdata: sections } = (value ?? {}) as { _cdata?: string | string[] }
  return sections === undefined ? undefined : [sections].flat().join('')
}

/** One spelling for each resource, since servers differ in what they escape and in a last slash. */
export function pathOf({ pathname }: URL): string {
  const path = pathname.replace(/\/+$/, '')
  return path.replace(/%([0-9a-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)))
}

export class Dav {
  readonly server: URL

  constructor(
    private readonly web: Web,
    private readonly login: Login,
  ) {
    this.server = urlOf(login.server) as URL
  }

  /** The password goes to no host that the server merely names. */
  send(url: URL, request: Request): Promise<Reply> {
    if (!sameService(this.server, url)) return Promise.reject(otherHost(this.server, url, 207))
    return send(this.web, url, { ...request, login: this.login })
  }

  /** `props` are as in "d:displayname". */
  propfind(url: URL, depth: '0' | '1', ...props: string[]): Promise<Resource[]> {
    const prop = Object.fromEntries(props.map((name) => [name, {}]))
    return this.multistatus(url, 'PROPFIND', { depth }, { 'd:propfind': { 'd:prop': prop } })
  }

  /** RFC 4791, 7.9, which asks for no Depth header. */
  multiget(calendar: URL, objects: URL[]): Promise<Resource[]> {
    const prop = { 'd:getetag': {}, 'c:calendar-data': {} }
    const report = { 'd:prop': prop, 'd:href': objects.map(({ pathname }) => pathname) }
    return this.multistatus(calendar, 'REPORT', {}, { 'c:calendar-multiget': report })
  }

  private async multistatus(
    url: URL,
    method: string,
    headers: Record<string, string>,
    body: object,
  ): Promise<Resource[]> {
    const { davRequest } = await import('tsdav')
    const unreadable = (status: number): WebError =>
      new WebError(`${url.host} did not answer as a CalDAV server does, or its answer was cut short`, status)
    let base = url
    const responses = await davRequest({
      // tsdav is given neither the address nor the password, so its debug log cannot hold them.
      url: '/',
      init: { method: method as 'PROPFIND', body, attributes: NAMESPACES },
      fetch: async (_, init) => {
        const type = { 'content-type': 'application/xml; charset=utf-8' }
        const reply = await this.send(url, {
          method,
          headers: { ...headers, ...type },
          body: init?.body as string,
        })
        const text = reply.body.toString()
        if (reply.status !== 207 || !WHOLE.test(text.slice(-2000))) throw unreadable(reply.status)
        base = reply.url
        return new Response(text, { status: 207, headers: type })
      },
    })
    if (!responses.every(({ raw }) => raw?.multistatus)) throw unreadable(207)
    return responses.flatMap(({ href, status, props = {} }) => {
      const path = textOf(href)
      if (path === undefined) return []
      if (!URL.canParse(path, base.href)) throw unreadable(207)
      return { url: new URL(path, base), status, props }
    })
  }
}
