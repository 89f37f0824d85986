/**
 * Requests for calendars, bounded in time, size and redirects. An address and a password go to their own host and to
 * no other, and no message holds more of an address than its host. Built on node:http, which takes a proxy's agent.
 */
import {
  type Agent,
  request as plainRequest,
  type IncomingHttpHeaders,
  type IncomingMessage,
} from 'node:http'
import { request as secureRequest } from 'node:https'
import { pipeline, type Transform } from 'node:stream'
import { createBrotliDecompress, createUnzip } from 'node:zlib'
import { CookieJar } from 'tough-cookie'
import { addressFault } from '../../../shared/answers/addresses.ts'
import { LIMITS } from '../../../shared/limits.ts'
import { VERSION } from '../../../shared/version.ts'
import type { Credentials } from './credentials.ts'
import { WebError } from './web-error.ts'

export interface Web {
  /** The way out to an address, where that is through a proxy. */
  agentFor?(url: URL): Promise<Agent | undefined>
  /** Ends all requests. */
  signal?: AbortSignal
  /** For one request with its redirects, in milliseconds. */
  patience?: number
}

export interface Request {
  method: string
  headers?: Record<string, string>
  body?: string
  credentials?: Credentials
  /** Failures that the caller deals with. Any other is thrown. */
  expected?: number[]
}

export interface Reply {
  /** After redirects. */
  url: URL
  status: number
  headers: IncomingHttpHeaders
  body: Buffer
}

/** Outlook is reported to refuse a feed to anything that does not call itself a browser. */
const USER_AGENT = `Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0.0.0 Safari/537.36 Tacit/${VERSION}`
const DECODERS: Record<string, (() => Transform) | undefined> = {
  gzip: createUnzip,
  'x-gzip': createUnzip,
  deflate: createUnzip,
  br: createBrotliDecompress,
}
const PATIENCE = 30_000
const MOST_REDIRECTS = 5
const LONGEST_WAIT = 3_600_000
const REDIRECTS = new Set([301, 302, 303, 307, 308])
/** The statuses whose body is read. A proxy may turn a 200 into 203. */
const WHOLE_ANSWERS = new Set([200, 203, 207])

/** Providers that spread one service over several hosts. */
const PROVIDERS = [
  /^(p\d+-)?(caldav|calendars|calendarws)\.icloud\.com$/,
  /^(p\d+-)?(caldav|calendars|calendarws)\.icloud\.com\.cn$/,
  /^outlook\.(office|office365|live)\.com$/,
  /^(www|calendar)\.google\.com$/,
]

const CAUSES: [code: RegExp, cause: string][] = [
  [/^(ENOTFOUND|EAI_\w+)$/, 'cannot be found: check the address and the network'],
  [/^(ENETUNREACH|EHOSTUNREACH|ENETDOWN|ETIMEDOUT)$/, 'cannot be reached: check the network'],
  [/^ECONNREFUSED$/, 'refused the connection'],
  [/^(ECONNRESET|EPIPE|ERR_STREAM_PREMATURE_CLOSE|Z_\w+)$/, 'broke off its answer'],
  [/CERT|SIGNATURE|UNABLE_TO_/, 'has a certificate that cannot be trusted'],
]

const REFUSALS: Record<number, string> = {
  401: 'refused the user name or password, or wants one. Many providers need an app password',
  403: 'denied access',
  404: 'has no such calendar. It may have been removed, or its address reset',
  407: 'is behind a proxy that wants a password',
  410: 'no longer has this calendar',
  412: 'has a newer version of the entry',
  429: 'is getting too many requests',
  507: 'has no room left',
}

/** Whether `next`, which a server named, is the same service as the one that the user gave. */
export function sameService(given: URL, next: URL): boolean {
  const within = (hosts: RegExp): boolean =>
    [given, next].every(({ protocol, host }) => protocol === 'https:' && hosts.test(host))
  return given.origin === next.origin || PROVIDERS.some(within)
}

export function otherHost(given: URL, next: URL, status: number): WebError {
  return new WebError(
    `${given.host} points to another host, ${next.host || next.protocol}, which may be a login page. ` +
      'Tacit does not follow: if the calendar is there, add it by that address',
    status,
  )
}

function refusal({ url, status, headers }: Reply): WebError {
  const cause = REFUSALS[status] ?? (status >= 500 ? 'has a fault of its own' : 'refused the request')
  // Either seconds or a date, which is by the server's clock.
  const asked = headers['retry-after'] ?? ''
  const wait = /^\d+$/.test(asked) ? Number(asked) * 1000 : Date.parse(asked) - Date.parse(headers.date ?? '')
  const message = cause.replace(/\. |$/, (rest) => ` (${status})${rest}`)
  return new WebError(`${url.host} ${message}`, status, wait > 0 ? Math.min(wait, LONGEST_WAIT) : undefined)
}

async function bodyOf(response: IncomingMessage, host: string): Promise<Buffer> {
  const decoder = DECODERS[response.headers['content-encoding']?.trim().toLowerCase() ?? '']
  const chunks: Buffer[] = []
  let size = 0
  for await (const chunk of decoder ? pipeline(response, decoder(), () => undefined) : response) {
    size += (chunk as Buffer).length
    if (size > LIMITS.calendarBytes)
      throw new WebError(`${host} sent more than the limit of ${LIMITS.calendarBytes / 2 ** 20} MB`)
    chunks.push(chunk as Buffer)
  }
  return Buffer.concat(chunks)
}

async function once(
  web: Web,
  url: URL,
  { method, headers, body, credentials }: Request,
  signal: AbortSignal,
): Promise<Reply> {
  const agent = await web.agentFor?.(url)
  const all = {
    'user-agent': USER_AGENT,
    'accept-encoding': 'gzip',
    ...headers,
    ...(credentials && { authorization: credentials.authorization(method, url) }),
    ...(body !== undefined && { 'content-length': Buffer.byteLength(body) }),
  }
  const response = await new Promise<IncomingMessage>((resolve, reject) => {
    const send = url.protocol === 'https:' ? secureRequest : plainRequest
    // A connection that was kept could be dead after the computer has slept.
    send(url, { method, headers: all, agent: agent ?? false, signal }, resolve)
      .on('error', reject)
      .end(body)
  })
  const status = response.statusCode ?? 0
  try {
    const wanted = WHOLE_ANSWERS.has(status)
    return {
      url,
      status,
      headers: response.headers,
      body: wanted ? await bodyOf(response, url.host) : Buffer.alloc(0),
    }
  } finally {
    response.destroy()
  }
}

function targetOf({ url, status, headers: { location = '' } }: Reply, first: URL): URL {
  if (!location || !URL.canParse(location, url.href))
    throw new WebError(`${url.host} redirects to nowhere`, status)
  const next = overTls(withoutLogin(new URL(location, url)), url)
  if (!sameService(first, next)) throw otherHost(first, next, status)
  return next
}

/** A server behind a proxy of its own often forgets that it is reached by https:, and at which port. */
export function overTls(named: URL, base: URL): URL {
  const hasForgotten =
    named.protocol === 'http:' && base.protocol === 'https:' && named.hostname === base.hostname
  return hasForgotten
    ? Object.assign(new URL(base), { pathname: named.pathname, search: named.search })
    : named
}

function withoutLogin(url: URL): URL {
  return Object.assign(new URL(url), { username: '', password: '', hash: '' })
}

async function follow(web: Web, first: URL, request: Request, signal: AbortSignal): Promise<Reply> {
  // Some servers set a cookie, and redirect to see whether it comes back. None outlasts this request.
  const jar = new CookieJar()
  let url = first
  for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
    const credentials = url.origin === first.origin ? request.credentials : undefined
    const ask = async (): Promise<Reply> => {
      const cookie = await jar.getCookieString(url)
      const headers = { ...request.headers, ...(cookie && { cookie }) }
      const reply = await once(web, url, { ...request, headers, credentials }, signal)
      for (const each of reply.headers['set-cookie'] ?? [])
        await jar.setCookie(each, url, { ignoreError: true })
      return reply
    }
    let reply = await ask()
    if (reply.status === 401 && credentials?.hear(reply.headers['www-authenticate'])) reply = await ask()
    if (!REDIRECTS.has(reply.status)) return reply
    url = targetOf(reply, first)
  }
  throw new WebError(`${first.host} redirects more than ${MOST_REDIRECTS} times`, 302)
}

/** Throws WebError. */
export async function send(web: Web, url: URL, request: Request): Promise<Reply> {
  const fault = addressFault(url.href)
  if (fault) throw new WebError(`the address ${fault}`)
  const patience = web.patience ?? PATIENCE
  const stop = new AbortController()
  const end = (): void => stop.abort()
  const timer = setTimeout(end, patience)
  web.signal?.addEventListener('abort', end)
  let reply: Reply
  try {
    web.signal?.throwIfAborted()
    // A proxy's agent may not heed the signal while it connects.
    const stopped = new Promise<never>((_, reject) => stop.signal.addEventListener('abort', reject))
    reply = await Promise.race([follow(web, withoutLogin(url), request, stop.signal), stopped])
  } catch (error) {
    if (error instanceof WebError) throw error
    if (stop.signal.aborted)
      throw new WebError(`${url.host} did not answer within ${patience / 1000} seconds`)
    // A proxy's refusal names the proxy and the host, and says what to do.
    if (error instanceof Error && 'remedy' in error)
      throw new WebError(
        `${url.host} cannot be reached. ${error.message}. ${String(error.remedy).replace(/\.$/, '')}`,
      )
    // Otherwise only the code is shown, since a library's message may hold the address.
    const { code = 'no cause given' } = error as NodeJS.ErrnoException
    const cause = CAUSES.find(([codes]) => codes.test(code))?.[1] ?? `cannot be reached (${code})`
    throw new WebError(`${url.host} ${cause}`)
  } finally {
    clearTimeout(timer)
    web.signal?.removeEventListener('abort', end)
  }

  if (request.expected?.includes(reply.status)) return reply
  if (reply.status < 200 || reply.status > 299) throw refusal(reply)
  if (
    /^\s*(<\?xml[^>]*>\s*)?(<!--[^]*?-->\s*)?<(!doctype html|html|head|body|meta|script)/i.test(
      reply.body.toString('utf8', 0, 4096),
    )
  )
    throw new WebError(
      `${url.host} answered with a web page, perhaps a login page, and not with a calendar`,
      reply.status,
    )
  return reply
}
