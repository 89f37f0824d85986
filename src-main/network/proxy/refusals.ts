/** Why the way out is closed, and what to do about it. Nothing that a proxy wrote is quoted but its status. */
import type { IncomingHttpHeaders } from 'node:http'
import { AttemptError } from '../outcome.ts'
import type { Proxy } from './choice.ts'

export interface TunnelAnswer {
  /** NaN if the answer is not HTTP. */
  statusCode: number
  headers: IncomingHttpHeaders
}

export class Refusal extends AttemptError {
  constructor(
    readonly kind: 'proxy unreachable' | 'proxy login' | 'proxy' | 'tls',
    message: string,
    readonly remedy: string,
  ) {
    super('failed', message)
  }
}

const CHECK_PROXY =
  'Check the proxy’s name and port, and that you are on the network or VPN that it belongs to.'
const PROXY_FAULTS: Record<string, string | undefined> = {
  ECONNREFUSED: 'refused the connection',
  ETIMEDOUT: 'did not answer in time',
  ECONNRESET: 'closed the connection without an answer',
  ENOTFOUND: 'has a name that is not known here',
}

/** For a proxy that gave no answer to CONNECT. */
export function unreachableProxy({ url }: Proxy, error: unknown): Refusal {
  const { code } = error as NodeJS.ErrnoException
  if (code && /CERT|SIGNATURE|SSL|TLS/.test(code)) return refusedTls(new URL(url).hostname, undefined, error)
  // The library's own errors have no code.
  const cause = code
    ? (PROXY_FAULTS[code] ?? `cannot be reached (${code})`)
    : 'closed the connection without an answer, or is not an HTTP proxy'
  return new Refusal('proxy unreachable', `The proxy ${url} ${cause}`, CHECK_PROXY)
}

export function refusedTunnel(proxy: Proxy, target: string, answer: TunnelAnswer): Refusal {
  const { statusCode: status, headers } = answer
  if (!status)
    return new Refusal('proxy unreachable', `The proxy ${proxy.url} is not an HTTP proxy`, CHECK_PROXY)
  const refusal = (kind: Refusal['kind'], what: string, remedy: string): Refusal =>
    new Refusal(kind, `The proxy ${proxy.url} ${what} (HTTP ${status})`, remedy)
  const allow = `Ask your IT department to let ${target} through the proxy, WebSocket included.`
  // Some proxies answer a wrong password with 401.
  if (status === 407 || status === 401) {
    const offered = headers['proxy-authenticate'] ?? headers['www-authenticate'] ?? 'Basic'
    if (!/\bbasic\b/i.test(String(offered)))
      return refusal(
        'proxy',
        'asks for a kind of login that Tacit lacks, such as NTLM or Kerberos',
        `Ask your IT department to let ${target} through without a login, or to allow Basic.`,
      )
    return refusal(
      'proxy login',
      proxy.login ? 'refused the user name or password' : 'asks for a user name and password',
      'Give them under Settings, or as http://USER:PASSWORD@HOST:PORT in HTTPS_PROXY or --proxy.',
    )
  }
  return status >= 500
    ? refusal(
        'proxy',
        `could not reach ${target}`,
        'Check the address, and that the server there is running.',
      )
    : refusal('proxy', `does not allow ${target}`, allow)
}

export function refusedTls(hostname: string, via: Proxy | undefined, error: unknown): Refusal {
  const { code = 'unknown cause' } = error as NodeJS.ErrnoException
  const who = via ? `${hostname}, as shown through the proxy ${via.url},` : hostname
  const refusal = (what: string, remedy: string): Refusal => new Refusal('tls', `${what} (${code})`, remedy)
  if (/SELF_SIGNED|ISSUER_CERT|LEAF_SIGNATURE|CERT_UNTRUSTED/.test(code))
    return refusal(
      `The certificate of ${who} is from an authority that this computer does not trust`,
      'If your company inspects TLS, have its authority added to the system’s certificate store, or name its file in the environment variable TACIT_CA_CERTS. Otherwise tell whoever runs that server.',
    )
  if (/CERT_HAS_EXPIRED|CERT_NOT_YET_VALID/.test(code))
    return refusal(
      `The certificate of ${who} is not valid today`,
      'Check this computer’s date. If it is right, tell whoever runs that server.',
    )
  return refusal(
    code === 'ERR_TLS_CERT_ALTNAME_INVALID'
      ? `The certificate of ${who} is for another name`
      : `No secure connection could be made to ${hostname}${via ? ` through the proxy ${via.url}` : ''}`,
    'Check the address. On a guest network, sign in with a browser first.',
  )
}
