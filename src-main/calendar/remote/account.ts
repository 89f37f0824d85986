/** The calendars of an account that a preferences file names, as one. They are looked up each time, so that a new one counts. */
import { addressFault, isLoopback, urlOf, type Account } from '../../../shared/answers/addresses.ts'
import { quoted } from '../../../shared/checked.ts'
import { decodeText } from '../../../shared/words/decode.ts'
import { markedAlone } from '../components.ts'
import { DavCalendar } from './caldav.ts'
import { Dav } from './dav.ts'
import { discover, type Discovered } from './discovery.ts'
import { Feed, type Remote } from './feed.ts'
import type { Web } from './http.ts'
import { WebError } from './web-error.ts'

/** The address that a subscription follows, over TLS. A server elsewhere may not send Tacit to one on this computer. */
export function subscribedAddress({ url, source = '' }: Discovered): string {
  const target = urlOf(source)
  const isLocal = target !== undefined && isLoopback(target)
  const address = isLocal ? source : source.replace(/^http:/i, 'https:')
  const fault = isLocal && !isLoopback(url) ? 'is on this computer' : addressFault(address)
  if (fault) throw new WebError(`it is a subscription to an address that ${fault}`, 404)
  return address
}

export class DavAccount implements Remote {
  warnings: string[] = []
  private readonly dav: Dav
  private readonly remotes = new Map<string, Remote>()
  /** The paths of the calendars that have been read. */
  private readonly working = new Set<string>()
  private last?: Buffer

  constructor(
    web: Web,
    private readonly account: Account,
  ) {
    this.dav = new Dav(web, account)
  }

  async read(): Promise<Uint8Array> {
    const parts: string[] = []
    const warnings: string[] = []
    const failures: WebError[] = []
    const chosen = this.chosenAmong(await discover(this.dav))
    for (const calendar of chosen) {
      const named = `the calendar ${quoted(calendar.name)}`
      try {
        const remote = this.remoteOf(calendar)
        const text = decodeText(await remote.read())
        parts.push(calendar.source === undefined ? text : markedAlone(text))
        this.working.add(calendar.url.pathname)
        warnings.push(...remote.warnings.map((warning) => `in ${named}, ${warning}`))
      } catch (error) {
        if (!(error instanceof WebError)) throw error
        const cause = `in ${named}, ${error.message}`
        const remedy = chosen.length > 1 ? '. To do without it, name the others under "calendars"' : ''
        if (!this.mayLeaveOut(calendar, error)) throw new WebError(cause + remedy, error.status, error.wait)
        failures.push(new WebError(cause, error.status, error.wait))
      }
    }
    if (parts.length === 0) throw failures[0]
    this.warnings = [
      ...failures.map(({ message }) => `${message}. That calendar’s times are left out`),
      ...warnings,
    ]
    const bytes = Buffer.from(parts.join('\r\n'))
    return (this.last = this.last?.equals(bytes) ? this.last : bytes)
  }

  /**
   * An account often lists a calendar that its user may not read, or a subscription that has lapsed. Any other failure
   * may pass, as may that of a calendar which has worked. Until then the last good copy knows more than the rest would.
   */
  private mayLeaveOut({ url, source }: Discovered, { status = 0 }: WebError): boolean {
    if (this.account.calendars || this.working.has(url.pathname)) return false
    return source !== undefined || [403, 404, 410].includes(status)
  }

  private chosenAmong(found: Discovered[]): Discovered[] {
    const { host } = this.dav.server
    const { calendars: names } = this.account
    const key = (name: string): string => name.normalize().toLowerCase()
    const choices = found.map(({ name }) => quoted(name)).join(', ')
    const unknown = names?.find((name) => !found.some((each) => key(each.name) === key(name)))
    if (unknown !== undefined)
      throw new WebError(`${host} has no calendar named ${quoted(unknown)}. It has: ${choices}`, 404)
    const chosen = found.filter(({ name, busy }) => (names ? names.map(key).includes(key(name)) : busy))
    if (chosen.length === 0)
      throw new WebError(
        `${host} marks every calendar as never busy. Name those that should count: ${choices}`,
        404,
      )
    return chosen
  }

  private remoteOf(calendar: Discovered): Remote {
    const { url, source } = calendar
    const key = source ?? url.href
    const remote =
      this.remotes.get(key) ??
      (source === undefined
        ? new DavCalendar(this.dav, url)
        : new Feed(this.dav.web, subscribedAddress(calendar)))
    this.remotes.set(key, remote)
    return remote
  }
}
