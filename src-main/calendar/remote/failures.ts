/** Why a request failed, in words that hold no more of its address than the host. */
import { type HttpResponse, TooLargeError } from '../../platform/node/http.ts'
import { LIMITS } from '../../../shared/limits.ts'
import { WebError } from './web-error.ts'

const LONGEST_WAIT = 3_600_000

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

export function statusError(url: URL, { status, headers }: HttpResponse): WebError {
  const cause = REFUSALS[status] ?? (status >= 500 ? 'has a fault of its own' : 'refused the request')
  // Either seconds or a date, which is by the server's clock.
  const asked = headers['retry-after'] ?? ''
  const wait = /^\d+$/.test(asked) ? Number(asked) * 1000 : Date.parse(asked) - Date.parse(headers.date ?? '')
  const message = cause.replace(/\. |$/, (rest) => ` (${status})${rest}`)
  return new WebError(`${url.host} ${message}`, status, wait > 0 ? Math.min(wait, LONGEST_WAIT) : undefined)
}

/** For a request that got no whole answer. */
export function requestError({ host }: URL, error: unknown): WebError {
  if (error instanceof TooLargeError)
    return new WebError(`${host} sent more than the limit of ${LIMITS.calendarBytes / 2 ** 20} MB`)
  const { code = 'no cause given', cause } = error as NodeJS.ErrnoException
  // A refusal on the way out names the proxy and the host, and says what to do.
  if (cause instanceof Error && 'remedy' in cause)
    return new WebError(
      `${host} cannot be reached. ${cause.message}. ${String(cause.remedy).replace(/\.$/, '')}`,
    )
  // Otherwise only the code is shown, since a library's message may hold the address.
  const [, words = `cannot be reached (${code})`] = CAUSES.find(([codes]) => codes.test(code)) ?? []
  return new WebError(`${host} ${words}`)
}
