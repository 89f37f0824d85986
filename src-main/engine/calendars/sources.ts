/** The calendars that a home remembers, and those that its plans' preferences name. */
import { randomBytes, sha256 } from '#platform/crypto'
import { loadCalendarFiles } from '#platform/calendar-files'
import { type Account, hostOf, isAddress, type Login, urlOf } from '../../../shared/answers/addresses.ts'
import type { CalendarView, FoundCalendar } from '../../../shared/api/calendars.ts'
import { quoted } from '../../../shared/checked.ts'
import { InputError } from '../../../shared/errors.ts'
import type { Preferences } from '../../../shared/answers/preferences.ts'
import type { DavCalendar, Discovered } from '../../calendar/index.ts'
import { inSlices } from '../../calendar/slices.ts'
import type { Store } from '../../store/store.ts'
import type { Remembered, Settings } from '../settings.ts'
import { explained } from './explained.ts'
import type { LiveCalendars, WebCalendar } from './live.ts'
import { copySource, type Source } from './source.ts'
import type { WebSource } from './web-source.ts'

/** A calendar as one plan reads it. */
export interface Listed {
  /** Of a remembered one, its id. Any other's is never shown or stored. */
  id: string
  /** Safe to show. */
  name: string
  source: Source
  /** Of a file. */
  path?: string
  /** It cannot be an export that misses the plan's dates. */
  complete: boolean
}

function hashedId(...parts: unknown[]): string {
  return sha256(JSON.stringify(parts)).toString('hex', 0, 16)
}

/** Without any password, since it goes into a file's name. */
function addressId(address: string): string {
  const { origin, username, pathname, search } = urlOf(address) ?? {}
  return hashedId('address', origin, username, pathname, search)
}

function accountId({ server, user, calendars }: Account): string {
  return hashedId('account', server, user, calendars)
}

export class Sources {
  /** By the id of their stored copy, then by secret: two plans may give one account different passwords. */
  private readonly open = new Map<string, Map<string, WebSource>>()
  /** The ids of those on the web that some plan's preferences named. */
  private named = new Set<string>()

  constructor(
    private readonly setup: {
      store: Store
      settings: Settings
      now(): number
      liveCalendars?: LiveCalendars
    },
  ) {}

  private get live(): LiveCalendars {
    const { liveCalendars } = this.setup
    if (!liveCalendars)
      throw new InputError(
        'Only a calendar’s file can be read here. The desktop app takes addresses and accounts.',
      )
    return liveCalendars
  }

  private get remembered(): Remembered[] {
    return this.setup.settings.values.calendars
  }

  views(): CalendarView[] {
    return this.remembered.map((calendar) => {
      const { id, name, path, address, caldav } = calendar
      const server = address ?? caldav?.server
      if (server === undefined) return { id, name, kind: path ? 'file' : 'copy' }
      const { readAt } = this.webSource(calendar)
      return {
        id,
        name,
        kind: caldav ? 'caldav' : 'address',
        host: hostOf(server),
        readAt,
        writable: caldav?.writable,
      }
    })
  }

  /** Those remembered, then those that the preferences name. */
  listFor({ calendars = [], accounts = [] }: Partial<Preferences>): Listed[] {
    const remembered = this.remembered.map((calendar): Listed => {
      const { id, name, path, address, caldav } = calendar
      const local = path ? this.live.fileSource(path) : copySource(this.setup.store, id)
      return {
        id,
        name,
        path,
        source: (address ?? caldav) ? this.webSource(calendar) : local,
        complete: !!caldav,
      }
    })
    const named = calendars.map((given): Listed => {
      if (!isAddress(given))
        return { id: given, name: given, path: given, source: this.live.fileSource(given), complete: false }
      const source = this.opened(addressId(given), given, { address: given })
      return { id: hashedId(given), name: hostOf(given), source, complete: false }
    })
    const signedIn = accounts.map((account): Listed => {
      const source = this.opened(accountId(account), account.password, { account })
      return { id: hashedId(account), name: hostOf(account.server), source, complete: true }
    })
    return [...remembered, ...named, ...signedIn]
  }

  /** The same path again, or a copy under the same name, replaces the earlier one. */
  async addFile(calendar: { name: string; path: string } | { name: string; base64: string }): Promise<void> {
    const { name } = calendar
    if ('path' in calendar) {
      const path = await this.live.checkFile(name, calendar.path)
      return this.remember({ id: this.idFor((each) => each.path === path), name, path })
    }
    const { stripInSteps, unwrapMail } = await loadCalendarFiles()
    const text = await inSlices(
      stripInSteps(name, await unwrapMail(name, Buffer.from(calendar.base64, 'base64'))),
    )
    const id = this.idFor((each) => each.name === name && !(each.path ?? each.address ?? each.caldav))
    this.setup.store.write(`calendar-${id}`, { text })
    this.remember({ id, name })
  }

  async addAddress({ address, name = hostOf(address) }: { address: string; name?: string }): Promise<void> {
    await this.addFromWeb(name, async () => ({ address }))
  }

  async find(login: Login): Promise<FoundCalendar[]> {
    return (await this.discover(login)).map(({ url, name, writable, busy }) => ({
      key: hashedId(url.pathname),
      name,
      writable,
      neverBusy: !busy || undefined,
    }))
  }

  async addAccount({ calendars: keys, ...login }: Login & { calendars: string[] }): Promise<void> {
    const chosen = (await this.discover(login)).filter(({ url }) => keys.includes(hashedId(url.pathname)))
    if (chosen.length < new Set(keys).size)
      throw new InputError(
        'A calendar that you chose is no longer in that account. Look for calendars again.',
      )
    const failures: string[] = []
    for (const calendar of chosen)
      await this.addFromWeb(calendar.name, async () => this.live.webCalendarOf(calendar, login)).catch(
        (error: unknown) => {
          if (!(error instanceof InputError)) throw error
          failures.push(error.message)
        },
      )
    const others = failures.length < chosen.length ? ['The others were added.'] : []
    if (failures.length > 0) throw new InputError([...failures, ...others].join(' '))
  }

  remove(id: string): void {
    if (!this.remembered.some((each) => each.id === id)) return
    this.setup.settings.update({ calendars: this.remembered.filter((each) => each.id !== id) })
    this.forget(id)
  }

  /** Throws InputError unless it is a CalDAV calendar that takes entries. */
  writable(id: string): DavCalendar {
    const calendar = this.remembered.find((each) => each.id === id)
    if (!calendar) throw new InputError('There is no such calendar here.')
    if (!calendar.caldav?.writable)
      throw new InputError(`The calendar ${quoted(calendar.name)} can only be read.`)
    return this.webSource(calendar).remote as DavCalendar
  }

  /** Erases the copies that no plan's preferences name any more. */
  keepOnly(all: Preferences[]): void {
    const named = new Set(
      all.flatMap(({ calendars, accounts = [] }) => [
        ...calendars.filter(isAddress).map(addressId),
        ...accounts.map(accountId),
      ]),
    )
    for (const id of this.named) if (!named.has(id)) this.forget(id)
    this.named = named
  }

  close(): void {
    for (const [id, sources] of this.open) {
      for (const source of sources.values()) source.flush()
      this.shut(id)
    }
  }

  private discover(login: Login): Promise<Discovered[]> {
    return explained('The account cannot be read', this.live.discover(login))
  }

  /** Until it has been read well, an earlier one under the same id stays as it is. */
  private async addFromWeb(name: string, locate: () => Promise<WebCalendar>): Promise<void> {
    const failure = `The calendar ${quoted(name)} cannot be read`
    const where = await explained(failure, locate())
    const calendar = { id: this.idFor((each) => isSameCalendar(each, where)), name, ...where }
    const source = this.live.webSource(calendar, calendar.id, this.setup)
    await explained(failure, source.fetch())
    this.shut(calendar.id)
    this.open.set(calendar.id, new Map([[secretOf(calendar), source]]))
    this.remember(calendar)
    source.flush()
  }

  private webSource(calendar: Remembered): WebSource {
    return this.opened(calendar.id, secretOf(calendar), calendar)
  }

  private opened(id: string, secret: string, where: WebCalendar): WebSource {
    const known = this.open.get(id) ?? new Map<string, WebSource>()
    const source = known.get(secret) ?? this.live.webSource(where, id, this.setup)
    this.open.set(id, known.set(secret, source))
    return source
  }

  private shut(id: string): void {
    for (const source of this.open.get(id)?.values() ?? []) source.drop()
    this.open.delete(id)
  }

  private idFor(same: (calendar: Remembered) => boolean): string {
    return this.remembered.find(same)?.id ?? randomBytes(16).toString('hex')
  }

  private remember(calendar: Remembered): void {
    const { written } = this.remembered.find(({ id }) => id === calendar.id) ?? {}
    const others = this.remembered.filter(({ id }) => id !== calendar.id)
    this.setup.settings.update({ calendars: [...others, { ...calendar, written }] })
  }

  private forget(id: string): void {
    this.shut(id)
    this.setup.store.remove(`calendar-${id}`)
  }
}

function isSameCalendar(one: WebCalendar, other: WebCalendar): boolean {
  if (one.address && other.address) return addressId(one.address) === addressId(other.address)
  return (
    one.caldav !== undefined && one.caldav.url === other.caldav?.url && one.caldav.user === other.caldav.user
  )
}

function secretOf({ address, caldav }: Remembered): string {
  return address ?? caldav?.password ?? ''
}
