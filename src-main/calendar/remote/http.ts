/** Requests for calendars, bounded in time, size and redirects. An address and a password go to their own host only. */
import type { Agent } from 'node:http'
import { addressFault } from '../../../shared/answers/addresses.ts'
import { LIMITS } from '../../../shared/limits.ts'
import { VERSION } from '../../../shared/version.ts'
import { type HttpResponse, httpRequest } from '../../platform/node/http.ts'
import type { Credentials } from './credentials.ts'
import { statusError, requestError } from './failures.ts'
import { otherHost, overTls, sameService } from './service.ts'
import { WebError } from './web-error.ts'

export interface Web {
  /** The way out to an address. */
  agentFor?(url: URL): Agent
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

export interface Reply extends HttpResponse {
  /** After redirects. */
  url: URL
}

/** Outlook is reported to refuse a feed to anything that does not call itself a browser. */
const USER_AGENT = `Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0.0.0 Safari/537.36 Tacit/${VERSION}`
const PATIENCE = 30_000
const MOST_REDIRECTS = 5
const REDIRECTS = new Set([301, 302, 303, 307, 308])
/** A proxy may turn a 200 into 203. */
const WHOLE_ANSWERS = [200, 203, 207]
const WEB_PAGE = /^\s*(<\?xml[^>]*>\s*)?(<!--[^]*?-->\s*)?<(!doctype html|html|head|body|meta|script)/i

/** Throws WebError. */
export async function send(web: Web, url: URL, request: Request): Promise<Reply> {
  const fault = addressFault(url.href)
  if (fault) throw new WebError(`the address ${fault}`)
  const patience = web.patience ?? PATIENCE
  const deadline = AbortSignal.timeout(patience)
  const signal = web.signal ? AbortSignal.any([deadline, web.signal]) : deadline
  const reply = await follow(web, withoutLogin(url), request, signal).catch((error: unknown) => {
    if (error instanceof WebError) throw error
    if (deadline.aborted) throw new WebError(`${url.host} did not answer within ${patience / 1000} seconds`)
    throw requestError(url, error)
  })

  if (request.expected?.includes(reply.status)) return reply
  if (reply.status < 200 || reply.status > 299) throw statusError(reply.url, reply)
  if (WEB_PAGE.test(reply.body.toString('utf8', 0, 4096)))
    throw new WebError(
      `${url.host} answered with a web page, perhaps a login page, and not with a calendar`,
      reply.status,
    )
  return reply
}

/** got could follow redirects, but it turns a PROPFIND into a GET at a 303, which RFC 6764 allows in discovery. */
async function follow(web: Web, first: URL, request: Request, signal: AbortSignal): Promise<Reply> {
  const { method, headers, body } = request
  // Some servers set a cookie, and redirect to see whether it comes back. None outlasts this request.
  const { CookieJar } = await import('tough-cookie')
  const cookieJar = new CookieJar()
  let url = first
  for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
    const credentials = url.origin === first.origin ? request.credentials : undefined
    const ask = (): Promise<HttpResponse> =>
      httpRequest(url, {
        method,
        headers: {
          'user-agent': USER_AGENT,
          ...headers,
          authorization: credentials?.authorization(method, url),
        },
        body,
        cookieJar,
        agent: web.agentFor?.(url),
        signal,
        bodyFor: WHOLE_ANSWERS,
        maxBytes: LIMITS.calendarBytes,
      })
    let response = await ask()
    if (response.status === 401 && credentials?.hear(response.headers['www-authenticate']))
      response = await ask()
    if (!REDIRECTS.has(response.status)) return { ...response, url }
    url = targetOf(response, url, first)
  }
  throw new WebError(`${first.host} redirects more than ${MOST_REDIRECTS} times`, 302)
}

function targetOf({ status, headers: { location = '' } }: HttpResponse, url: URL, first: URL): URL {
  if (!location || !URL.canParse(location, url.href))
    throw new WebError(`${url.host} redirects to nowhere`, status)
  const next = overTls(withoutLogin(new URL(location, url)), url)
  if (!sameService(first, next)) throw otherHost(first, next, status)
  return next
}

function withoutLogin(url: URL): URL {
  return Object.assign(new URL(url), { username: '', password: '', hash: '' })
}
