/** HTTP as calendar servers need it. The bounds on a request are tested with the engine's feeds. */
import { createHash } from 'node:crypto'
import { Agent } from 'node:https'
import { connect } from 'node:net'
import { brotliCompressSync, gzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { busyOf, calendar, event } from '../testing/calendars.ts'
import { mockServer } from '../testing/servers.ts'
import { resolveHref } from './dav.ts'
import { Feed } from './feed.ts'
import { send } from './http.ts'

const FEED = calendar(event('UID:a', 'DTSTART:20270323T090000Z', 'DURATION:PT1H'))
const BUSY = ['03-23 09:00/10:00']
const busyAt = async (address: string) => busyOf(await new Feed({}, address).read())

/** Checks a Digest header by RFC 7616, 3.4.1, and takes each count once. */
async function digestServer(algorithm: string, user: string, password: string, realm: string) {
  const hash = (...parts: string[]) =>
    createHash(algorithm.toLowerCase().replace('-', '')).update(parts.join(':')).digest('hex')
  const used = new Set()
  return mockServer((response, { method, url, headers: { authorization = '' } }) => {
    const fields = Buffer.from(authorization, 'latin1')
      .toString()
      .matchAll(/(\w+)=(?:"((?:\\.|[^"])*)"|([^,\s]*))/g)
    const given = Object.fromEntries(
      [...fields].map(([, name, text, bare]) => [name, text?.replace(/\\(.)/g, '$1') ?? bare]),
    )
    const right = hash(
      hash(user, realm, password),
      'n0nce',
      given.nc,
      given.cnonce,
      'auth',
      hash(method, url),
    )
    if (
      given.response === right &&
      given.username === user &&
      given.opaque === 'o' &&
      !used.has(given.nc + given.cnonce)
    ) {
      used.add(given.nc + given.cnonce)
      return response.end(FEED)
    }
    const challenge = `Digest realm="${Buffer.from(realm).toString('latin1')}",qop="auth",nonce="n0nce",opaque="o",algorithm=${algorithm}`
    return response.writeHead(401, { 'www-authenticate': ['Negotiate', challenge] }).end()
  })
}

test.each([
  ['MD5', 'pat', 'Baikal'],
  ['SHA-256', 'pat', 'Baïkal'],
  ['MD5', 'CORP\\jörg', 'Baikal'],
])(
  'Digest with %s lets %s into %s, and asks once more for a wrong password',
  async (algorithm, user, realm) => {
    const { host, requests } = await digestServer(algorithm, user, 'pä55', realm)
    const address = (password: string) =>
      `http://${encodeURIComponent(user)}:${encodeURIComponent(password)}@${host}/a.ics?k=1`
    const feed = new Feed({}, address('pä55'))
    for (let i = 0; i < 2; i++) expect(busyOf(await feed.read())).toEqual(BUSY)
    expect(requests).toHaveLength(3)
    await expect(busyAt(address('wrong'))).rejects.toThrow('(401)')
    expect(requests).toHaveLength(5)
  },
)

test('a cookie comes back within one chain of redirects, and not in the next', async () => {
  const { url, requests } = await mockServer((response, { headers }) =>
    headers.cookie === 'seen=1'
      ? response.end(FEED)
      : response.writeHead(302, { location: '/a.ics', 'set-cookie': 'seen=1; Path=/' }).end(),
  )
  const feed = new Feed({}, `${url}/a.ics`)
  for (let i = 0; i < 2; i++) expect(busyOf(await feed.read())).toEqual(BUSY)
  expect(requests.map(({ headers }) => headers.cookie)).toEqual([undefined, 'seen=1', undefined, 'seen=1'])
})

test('the user agent is a browser’s, and names Tacit', async () => {
  const { url, requests } = await mockServer((response) => response.end(FEED))
  await busyAt(url)
  expect(requests[0].headers['user-agent']).toMatch(
    /^Mozilla\/5\.0 .* Chrome\/.* Tacit\/\d+\.\d+\.\d+(-\w+)?$/,
  )
})

test('a page after the calendar’s end, and a compression that was not asked for, are no obstacle', async () => {
  const body = brotliCompressSync(
    `${FEED}<!DOCTYPE html><html><body>${'Served in 3 ms. '.repeat(2_000)}</body></html>`,
  )
  const { url } = await mockServer((response) =>
    response.writeHead(200, { 'content-encoding': 'br' }).end(body),
  )
  expect(await busyAt(url)).toEqual(BUSY)
})

test.each([
  ['a style sheet', '\r\n<html><style>p{margin-inline-end:var(--gap)}</style></html>'],
  ['a digit, as WordPress adds', '0'],
  ['a word', 'null'],
  ['an indented line', '\r\n Served in 3 ms'],
])('a calendar that is followed by %s is whole', async (_, after) => {
  const { url } = await mockServer((response) => response.end(FEED.trimEnd() + after))
  expect(await busyAt(url)).toEqual(BUSY)
})

test('a second calendar that is cut short is not taken for a page', async () => {
  const { url } = await mockServer((response) => response.end(`${FEED.trimEnd()}BEGIN:VCALENDAR\r\nVERS`))
  await expect(busyAt(url)).rejects.toThrow('cut short')
})

test('a calendar that a proxy has passed on as 203 is used, and a part of one is not', async () => {
  const { url } = await mockServer((response, request) =>
    response.writeHead(Number(request.url.slice(1))).end(FEED),
  )
  expect(await busyAt(`${url}/203`)).toEqual(BUSY)
  await expect(busyAt(`${url}/206`)).rejects.toThrow('not a calendar')
})

test('an http: address from a server behind TLS is asked for over TLS, and another host’s is left as it is', () => {
  const base = new URL('https://dav.example:8443/dav/')
  expect(resolveHref('http://dav.example:5232/pat/a.ics', base).href).toBe(
    'https://dav.example:8443/pat/a.ics',
  )
  expect(resolveHref('http://other.example/pat/', base).href).toBe('http://other.example/pat/')
})

test.each([301, 302, 303, 307, 308])('a PROPFIND keeps its method and body through a %i', async (status) => {
  const { url } = await mockServer((response, request, body) =>
    request.url === '/dav/'
      ? response.writeHead(207).end(`${request.method} ${body}`)
      : response.writeHead(status, { location: '/dav/' }).end(),
  )
  const reply = await send({}, new URL('/.well-known/caldav', url), { method: 'PROPFIND', body: '<ü/>' })
  expect([reply.url.pathname, reply.body.toString()]).toEqual(['/dav/', 'PROPFIND <ü/>'])
})

test('a password stays behind when a provider redirects to another of its hosts', async () => {
  const { host, requests } = await mockServer((response, { headers }) =>
    headers.host === 'caldav.icloud.com'
      ? response.writeHead(302, { location: 'https://p42-caldav.icloud.com/a.ics' }).end()
      : response.end(FEED),
  )
  // Every name leads to the test's own server, without TLS.
  const createConnection = () => connect(Number(host.split(':')[1]), '127.0.0.1')
  const agentFor = () => Object.assign(new Agent(), { createConnection })
  await new Feed({ agentFor }, 'https://pat:s3cret@caldav.icloud.com/a.ics').read()
  expect(requests.map(({ headers }) => [headers.host, headers.authorization])).toEqual([
    ['caldav.icloud.com', `Basic ${btoa('pat:s3cret')}`],
    ['p42-caldav.icloud.com', undefined],
  ])
})

test('the time limit also holds while the way out is still connecting', async () => {
  const agentFor = () => Object.assign(new Agent(), { createConnection: () => undefined })
  const feed = new Feed({ agentFor, patience: 50 }, 'https://calendar.invalid/a.ics')
  await expect(feed.read()).rejects.toThrow('did not answer within 0.05 seconds')
})

test('a packed answer that breaks off is not taken for whole', async () => {
  const half = gzipSync(FEED).subarray(0, -8)
  const { url } = await mockServer((response, request) => {
    response.writeHead(200, { 'content-encoding': 'gzip' })
    if (request.url === '/ended') response.end(half)
    else response.write(half, () => response.destroy())
  })
  for (const path of ['/ended', '/cut']) await expect(busyAt(url + path)).rejects.toThrow('broke off')
})

test('a fault right behind the headers is a failure of that request, and no uncaught error', async () => {
  const { url } = await mockServer(({ socket }) =>
    socket.write('HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\nBEGIN:VCALENDAR\r\n'),
  )
  await expect(busyAt(url)).rejects.toThrow('HPE_INVALID_CHUNK_SIZE')
})

test('the body of a redirect or a refusal is not waited for', async () => {
  const { url } = await mockServer((response, request) =>
    response.writeHead(request.url === '/gone' ? 404 : 302, { location: '/gone' }).write('Still writing'),
  )
  await expect(busyAt(url)).rejects.toThrow('(404)')
})
