/** The calendars that change by themselves: files by their path, addresses and accounts. A page can reach none. */
import { setMaxListeners } from 'node:events'
import { unwatchFile, watchFile } from 'node:fs'
import { resolve } from 'node:path'
import type { Account, Login } from '../../../shared/answers/addresses.ts'
import { messageOf } from '../../../shared/errors.ts'
import {
  checkCalendar,
  Dav,
  DavAccount,
  DavCalendar,
  discover,
  Feed,
  loadCalendar,
  subscribedAddress,
  type Discovered,
  type Remote,
  type Web,
} from '../../calendar/index.ts'
import type { Store } from '../../store/store.ts'
import type { Remembered } from '../settings.ts'
import type { Source } from './source.ts'
import { WebSource } from './web-source.ts'

/** Where a calendar on the web is read, and with what login. */
export type WebCalendar = Pick<Remembered, 'address' | 'caldav'> & { account?: Account }

export class LiveCalendars {
  private readonly closing = new AbortController()
  private readonly web: Web

  constructor(web: Omit<Web, 'signal'> = {}) {
    const { signal } = this.closing
    setMaxListeners(0, signal)
    this.web = { ...web, signal }
  }

  /** Resolves to the whole path, if a calendar is there. */
  async checkFile(name: string, given: string): Promise<string> {
    const path = resolve(given)
    checkCalendar(name, await loadCalendar(path))
    return path
  }

  fileSource(path: string): Source {
    return {
      contents: () =>
        loadCalendar(path).then(
          (bytes) => ({ bytes }),
          (error) => ({ cause: messageOf(error) }),
        ),
    }
  }

  /** Returns the function that stops watching. */
  watchFile(path: string, interval: number, changed: () => void): () => void {
    watchFile(path, { interval, persistent: false }, changed)
    return () => unwatchFile(path, changed)
  }

  /** `id` names its stored copy. */
  webSource(calendar: WebCalendar, id: string, setup: { store: Store; now(): number }): WebSource {
    return new WebSource(this.remoteOf(calendar), id, setup)
  }

  discover(login: Login): Promise<Discovered[]> {
    return discover(new Dav(this.web, login))
  }

  /** For one of an account's calendars. Throws InputError for a subscription that may not be followed. */
  webCalendarOf(calendar: Discovered, login: Login): WebCalendar {
    const { url, source, writable } = calendar
    return source === undefined
      ? { caldav: { ...login, url: url.href, writable } }
      : { address: subscribedAddress(calendar) }
  }

  /** Ends all requests. */
  close(): void {
    this.closing.abort()
  }

  private remoteOf({ address = '', caldav, account }: WebCalendar): Remote {
    if (account) return new DavAccount(this.web, account)
    if (caldav) return new DavCalendar(new Dav(this.web, caldav), new URL(caldav.url))
    return new Feed(this.web, address)
  }
}
