/** Which of the addresses that a server names belong to the service that the user gave. */
import { WebError } from './web-error.ts'

/** Providers that spread one service over several hosts. */
const PROVIDERS = [
  /^(p\d+-)?(caldav|calendars|calendarws)\.icloud\.com$/,
  /^(p\d+-)?(caldav|calendars|calendarws)\.icloud\.com\.cn$/,
  /^outlook\.(office|office365|live)\.com$/,
  /^(www|calendar)\.google\.com$/,
]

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

/** A server behind a proxy of its own often forgets that it is reached by https:, and at which port. */
export function overTls(named: URL, base: URL): URL {
  const hasForgotten =
    named.protocol === 'http:' && base.protocol === 'https:' && named.hostname === base.hostname
  return hasForgotten
    ? Object.assign(new URL(base), { pathname: named.pathname, search: named.search })
    : named
}
