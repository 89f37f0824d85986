/**
 * From an address to the user's calendars: RFC 6764, section 6, then RFC 5397 and RFC 4791, section 6.2.1. The address
 * may also be that of one calendar, or of a folder of them on a server that knows no principals.
 */
import { LIMITS } from '../../../shared/limits.ts'
import { printable } from '../../../shared/words/text.ts'
import { type Dav, type Located, pathOf, resolveHref } from './dav.ts'
import { childrenOf, has } from './multistatus.ts'
import { WebError } from './web-error.ts'

export interface Discovered {
  url: URL
  name: string
  writable: boolean
  /** False where its owner has marked it as never making them busy (RFC 6638, 9.1). */
  busy: boolean
  /** For a subscription, whose events the server does not hold: the address that it follows. */
  source?: string
}

const MOST_HOMES = 10
const ABOUT_CALENDARS = [
  'd:displayname',
  'd:resourcetype',
  'd:current-user-privilege-set',
  'c:supported-calendar-component-set',
  'c:schedule-calendar-transp',
  'cs:source',
]

/** The addresses that a property holds. */
function linksIn(resources: Located[], property: string): URL[] {
  return resources.flatMap(({ url, props }) =>
    childrenOf(props.get(property), 'href').flatMap(
      ({ text }) => (text.trim() && resolveHref(text.trim(), url)) || [],
    ),
  )
}

function holdsEvents({ props }: Located): boolean {
  const type = props.get('resourcetype')
  const kinds = childrenOf(props.get('supported-calendar-component-set'), 'comp').map(({ attributes }) =>
    attributes.get('name')?.toUpperCase(),
  )
  // Without that property, a calendar takes every kind (RFC 4791, 5.2.3).
  return (
    (has(type, 'calendar') || has(type, 'subscribed')) && (kinds.length === 0 || kinds.includes('VEVENT'))
  )
}

/** Something whose type the server denies or fails to give may well be a calendar. Reading it then names the cause. */
const isUnknown = ({ props, status, withheld }: Located): boolean =>
  !props.has('resourcetype') && (withheld.includes('resourcetype') || (status >= 400 && status !== 404))

const unknownAt = (url: URL): Located => ({
  url,
  href: url.pathname,
  status: 207,
  props: new Map(),
  withheld: ['resourcetype'],
})

function described({ url, props }: Located): Discovered {
  const privileges = childrenOf(props.get('current-user-privilege-set'), 'privilege').flatMap(
    ({ children }) => children,
  )
  const mayWrite =
    privileges.length === 0 || privileges.some(({ name }) => ['all', 'write', 'bind'].includes(name))
  const name = props.get('displayname')?.text.trim() || pathOf(url).split('/').at(-1) || url.host
  const source = has(props.get('resourcetype'), 'subscribed')
    ? (childrenOf(props.get('source'), 'href').at(0)?.text.trim() ?? '')
    : undefined
  return {
    url: new URL(url.pathname.replace(/\/?$/, '/'), url),
    name: printable(name).slice(0, LIMITS.text),
    writable: mayWrite && source === undefined,
    busy: !has(props.get('schedule-calendar-transp'), 'transparent'),
    source,
  }
}

/** Whether the server has said that there is nothing of the kind at an address, or nothing for this user. */
const isAbsence = (error: unknown): error is WebError =>
  error instanceof WebError &&
  error.status !== undefined &&
  ![401, 407, 429, 502, 503, 504].includes(error.status)

/** What the given address is, and the first address that names the user's principal or home. */
async function findAccount(dav: Dav): Promise<{ given: Located[]; account: Located[]; refusal?: WebError }> {
  const { server } = dav
  const wellKnown = new URL('/.well-known/caldav', server)
  // Nextcloud in a folder, or without the redirect that its manual asks for.
  const nextcloud = new URL(`${server.pathname.replace(/\/$/, '')}/remote.php/dav/`, server)
  const candidates = server.pathname === '/' ? [wellKnown, server, nextcloud] : [server, wellKnown, nextcloud]
  const given: Located[] = []
  let refusal: WebError | undefined
  for (const candidate of candidates) {
    try {
      const found = await dav.propfind(
        candidate,
        '0',
        'd:current-user-principal',
        'c:calendar-home-set',
        ...ABOUT_CALENDARS,
      )
      if (candidate === server) given.push(...found)
      if (
        ['current-user-principal', 'calendar-home-set'].some(
          (property) => linksIn(found, property).length > 0,
        )
      )
        return { given, account: found }
    } catch (error) {
      // A password may open one calendar and nothing else.
      if (error instanceof WebError && error.status === 401 && given.some(holdsEvents)) break
      // No other path would fare better, and each wrong password counts toward a lockout.
      if (!isAbsence(error)) throw error
      if (![207, 404, 405, 501].includes(error.status ?? 0)) refusal ??= error
      if (candidate === server && [403, 500].includes(error.status ?? 0)) given.push(unknownAt(server))
    }
  }
  return { given, account: [], refusal }
}

/** A principal that names no home holds the calendars itself. */
async function homesOf(dav: Dav, account: Located[]): Promise<URL[]> {
  const named = linksIn(account, 'calendar-home-set')
  const [principal] = linksIn(account, 'current-user-principal')
  if (named.length > 0 || !principal) return named
  const homes = linksIn(await dav.propfind(principal, '0', 'c:calendar-home-set'), 'calendar-home-set')
  return homes.length > 0 ? homes : [principal]
}

async function calendarsIn(dav: Dav, folders: URL[]): Promise<Discovered[]> {
  if (folders.length > MOST_HOMES)
    throw new WebError(`${dav.server.host} names more than ${MOST_HOMES} folders of calendars`)
  const found: Located[] = []
  for (const folder of folders) {
    const members = await dav.propfind(folder, '1', ...ABOUT_CALENDARS).catch((error: unknown) => {
      if (folders.length > 1 && isAbsence(error)) return [unknownAt(folder)]
      throw error
    })
    found.push(...members)
  }
  return found.filter((each) => holdsEvents(each) || isUnknown(each)).map(described)
}

/** The calendars that hold events, by name. Throws WebError, also if there is none. */
export async function discover(dav: Dav): Promise<Discovered[]> {
  const { host } = dav.server
  const { given, account, refusal } = await findAccount(dav)
  // Someone who gives one calendar's address means that one to count, however it is marked.
  const pasted = given.filter(holdsEvents).map((each) => ({ ...described(each), busy: true }))
  const unknown = given.filter((each) => isUnknown(each) && pathOf(each.url) !== '').map(described)
  if (account.length === 0 && given.every(isUnknown))
    throw refusal ?? new WebError(`${host} has no CalDAV service at this address`, 404)

  const folders = account.length > 0 ? homesOf(dav, account) : Promise.resolve(given.map(({ url }) => url))
  const listed = await folders
    .then((each) => calendarsIn(dav, each))
    .catch((error: unknown) => {
      // Someone who was given one calendar may have no home of their own.
      if (pasted.length > 0 && isAbsence(error) && (error.status ?? 0) < 500) return []
      throw error
    })
  const byPath = new Map(
    [...unknown, ...listed, ...pasted].map((calendar) => [pathOf(calendar.url), calendar]),
  )
  if (byPath.size === 0) throw new WebError(`${host} lists no calendar of events for this user`, 207)
  return [...byPath.values()].sort((a, b) => a.name.localeCompare(b.name))
}
