/**
 * A CalDAV account whose answers a test can spoil. It writes as iCloud does, with a default namespace and CDATA, and
 * as Nextcloud does it keeps the names of deleted entries in a bin. remote/servers.test.ts holds it to real servers.
 */
import type { IncomingMessage } from 'node:http'
import { mockServer } from './servers.ts'

export const CALDAV = 'xmlns="urn:ietf:params:xml:ns:caldav"'
export const CALENDAR = `<resourcetype><collection/><calendar ${CALDAV}/></resourcetype>`

export const found = (href: string, props: string) =>
  `<response><href>${href}</href><propstat><prop>${props}</prop><status>HTTP/1.1 200 OK</status></propstat></response>`
export const failed = (href: string, status: number) =>
  `<response><href>${href}</href><status>HTTP/1.1 ${status} No</status></response>`

interface Folder {
  /** Its properties, beside its name. */
  props?: string
  /** Each entry's text, by its name as the server writes it. */
  entries: Record<string, string>
}

/** `folders` are by path. Those under /home/ are listed there. */
export async function davMock(folders: Record<string, Folder>) {
  const bin = new Set<string>()
  const tagOf = (text: string) => `"${Buffer.from(text).reduce((sum, byte) => (sum * 31 + byte) | 0)}"`
  const etagOf = (text: string) => `<getetag>${tagOf(text)}</getetag>`
  const itself = (path: string) =>
    found(path, `<displayname>${path.split('/').at(-2)}</displayname>${folders[path].props ?? CALENDAR}`)

  /** A query asks for all entries, and a multiget names some. */
  function report(path: string, body: string) {
    const { entries } = folders[path]
    const names = body.includes('calendar-query')
      ? Object.keys(entries)
      : [...body.matchAll(/<d:href>([^<]*)/g)].map(([, href]) => href.slice(path.length))
    return names.map((name) =>
      name in entries
        ? found(
            path + name,
            `${etagOf(entries[name])}<calendar-data ${CALDAV}><![CDATA[${entries[name]}]]></calendar-data>`,
          )
        : failed(path + name, 404),
    )
  }

  function answer({ method, url, headers }: IncomingMessage, body: string): string | number {
    const { depth, 'if-match': expected, 'if-none-match': unexpected } = headers
    const path = url.replace(/[^/]*$/, '')
    const entries = folders[path]?.entries ?? {}
    const name = Object.keys(entries).find((each) => path + each.replace('#', '%23') === url)
    if ((expected && name && expected !== tagOf(entries[name])) || (unexpected === '*' && name)) return 412
    if (method === 'GET') return name ? entries[name] : 404
    if (method === 'PUT') {
      if (bin.has(url)) return 400
      entries[name ?? url.slice(path.length)] = body
      return 201
    }
    if (method === 'DELETE') return name && bin.add(url) && Reflect.deleteProperty(entries, name) ? 204 : 404
    const all = Object.entries(entries)
    const responses =
      {
        '/dav/': () => [found(url, '<current-user-principal><href>/me/</href></current-user-principal>')],
        '/me/': () => [
          found(url, `<calendar-home-set ${CALDAV}><href xmlns="DAV:">/home/</href></calendar-home-set>`),
        ],
        '/home/': () => [
          found(url, '<resourcetype><collection/></resourcetype>'),
          ...Object.keys(folders)
            .filter((each) => depth === '1' && each.startsWith(url))
            .map(itself),
        ],
      }[url] ??
      (folders[url] &&
        (() =>
          method === 'REPORT'
            ? report(url, body)
            : [
                itself(url),
                ...(depth === '1' ? all.map(([each, text]) => found(path + each, etagOf(text))) : []),
              ]))
    return responses
      ? `<?xml version="1.0"?><multistatus xmlns="DAV:">${responses().join('')}</multistatus>`
      : 404
  }

  const mock = {
    folders,
    /** Gives another text or a status for an answer. `request` is as in "PROPFIND /home/". */
    spoil: (_request: string, text: string): string | number => text,
  }
  const server = await mockServer((response, request, body) => {
    const { method, url } = request
    if (url === '/.well-known/caldav') return response.writeHead(301, { location: '/dav/' }).end()
    const plain = answer(request, body)
    const spoiled = mock.spoil(`${method} ${url}`, String(plain))
    const reply = spoiled === String(plain) ? plain : spoiled
    if (typeof reply === 'number') return response.writeHead(reply).end()
    return response.writeHead(reply.includes('multistatus') ? 207 : 200).end(reply)
  })
  return Object.assign(mock, { server, login: { server: server.url, user: 'pat', password: 's3cret' } })
}

/** Spoils the answers to the requests that match, and leaves the others. */
export const on =
  (requests: RegExp, change: (text: string) => string | number) => (request: string, text: string) =>
    requests.test(request) ? change(text) : text
