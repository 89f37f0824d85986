/** Which proxies to try for an address. No message here quotes a proxy's URL, which may hold a password. */
import { BlockList, isIP } from 'node:net'
import { unescape } from 'node:querystring'
import { InputError } from '../../../shared/errors.ts'

export interface Proxy {
  /** As in http://proxy.example.org:3128: always with its port, and never with a login. */
  url: string
  login?: { username: string; password: string }
}

/** One way to try: through a proxy, or straight. */
export type Way = Proxy | 'direct'

export const hostnameOf = (url: URL): string => url.hostname.replace(/^\[|\]$/g, '')
export const isSecure = (url: URL): boolean => url.protocol === 'https:' || url.protocol === 'wss:'
export const portOf = (url: URL): number => Number(url.port) || (isSecure(url) ? 443 : 80)

/** `what` names where the text came from. Without a scheme, it is http. */
export function parseProxy(text: string, what: string): Proxy {
  const whole = text.includes('://') ? text.trim() : `http://${text.trim()}`
  if (!/^https?:/i.test(whole))
    throw new InputError(`${what} must be an http: or https: proxy. SOCKS and other kinds are not supported`)
  const url = URL.canParse(whole) ? new URL(whole) : undefined
  if (!url || url.pathname !== '/' || url.search || url.hash)
    throw new InputError(
      `${what} must look like http://proxy.example.org:3128 or http://USER:PASSWORD@proxy.example.org:3128, with any / ? or # in the password percent-encoded. A proxy script belongs in the system's settings`,
    )
  const login = url.username && { username: unescape(url.username), password: unescape(url.password) }
  return { url: `${url.protocol}//${url.hostname}:${portOf(url)}`, ...(login && { login }) }
}

/** What a proxy script returns, as in "PROXY a:3128; HTTPS b:443; DIRECT". Kinds that Tacit lacks are passed over. */
export function parseScriptAnswer(answer: string): Way[] {
  const entries = answer.split(';').flatMap((entry) => (entry.trim() ? [entry.trim().split(/\s+/)] : []))
  const ways = entries.flatMap(([kind, at]): Way[] => {
    if (/^direct$/i.test(kind)) return ['direct']
    if (!at || !/^(proxy|https?)$/i.test(kind)) return []
    return [parseProxy(`${/^https$/i.test(kind) ? 'https' : 'http'}://${at}`, 'The system’s proxy')]
  })
  if (entries.length === 0) return ['direct']
  if (ways.length > 0) return ways
  throw new InputError(
    `The system’s proxy is of a kind that Tacit cannot use (${entries[0][0].slice(0, 20)})`,
  )
}

/**
 * NO_PROXY: `*`, or names with their subdomains, addresses and ranges, each perhaps with a port. proxy-agent's reading
 * would send relay.example.org to the proxy under `example.org`, and 10.1.2.3 under `10.0.0.0/8`.
 */
export function isExempt(target: URL, noProxy: string): boolean {
  return noProxy
    .toLowerCase()
    .split(/[\s,]+/)
    .some((entry) => entry === '*' || covers(entry, target))
}

function covers(entry: string, target: URL): boolean {
  // A bare IPv6 address has no port, though it may end as if it had.
  const [, bare, port] = isIP(entry) ? [entry, entry] : (/^\[?(.+?)\]?(?::(\d+))?$/.exec(entry) ?? [])
  if (!bare || (port && Number(port) !== portOf(target))) return false
  const hostname = hostnameOf(target).replace(/\.$/, '')
  const name = bare.replace(/^\*?\.|\.$/g, '')
  return isIP(hostname) ? isInRange(hostname, name) : `.${hostname}`.endsWith(`.${name}`)
}

function isInRange(ip: string, range: string): boolean {
  const [start, bits = isIP(ip) === 6 ? 128 : 32] = range.split('/')
  const family = isIP(ip) === 6 ? 'ipv6' : 'ipv4'
  try {
    const list = new BlockList()
    list.addSubnet(start, Number(bits), family)
    return list.check(ip, family)
  } catch {
    return false
  }
}
