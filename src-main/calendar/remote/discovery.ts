/** From a server's name to the user's calendars: RFC 6764, section 6, then RFC 5397 and RFC 4791, section 6.2.1. */
import { LIMITS } from '../../../shared/limits.ts'
import { printable } from '../../../shared/text.ts'
import { type Dav, pathOf, type Resource, textOf } from './dav.ts'
import { WebError } from './web-error.ts'

export interface Discovered {
  url: URL
  name: string
  writable: boolean
}

const MOST_HOMES = 10

function listOf<T>(value: T | T[] | undefined): T[] {
  return value === undefined ? [] : ([value].flat() as T[])
}

/** The addresses that a property holds. */
function linksIn(resources: Resource[], property: string): URL[] {
  return resources.flatMap(({ url, props }) =>
    listOf(props[property]?.href).flatMap((href) => {
      const path = textOf(href)
      return path && URL.canParse(path, url.href) ? new URL(path, url) : []
    }),
  )
}

async function principalOf(dav: Dav): Promise<URL> {
  const { server } = dav
  const wellKnown = new URL('/.well-known/caldav', server)
  // Nextcloud in a folder, or without the redirect that its manual asks for.
  const nextcloud = new URL(`${server.pathname.replace(/\/$/, '')}/remote.php/dav/`, server)
  const places = server.pathname === '/' ? [wellKnown, server, nextcloud] : [server, wellKnown, nextcloud]
  let redirected: WebError | undefined
  for (const place of places) {
    try {
      const [principal] = linksIn(
        await dav.propfind(place, '0', 'd:current-user-principal'),
        'currentUserPrincipal',
      )
      if (principal) return principal
    } catch (error) {
      // No other path would fare better, and each wrong password counts toward a lockout.
      if (!(error instanceof WebError) || [undefined, 401, 407, 429, 503].includes(error.status)) throw error
      if (![207, 404, 405, 501].includes(error.status ?? 0)) redirected ??= error
    }
  }
  throw redirected ?? new WebError(`${server.host} has no CalDAV service at this address`, 404)
}

function holdsEvents({ props }: Resource): boolean {
  const kinds = listOf(props.supportedCalendarComponentSet?.comp).map((comp) => comp?._attributes?.name)
  // Without that property, a calendar takes every kind (RFC 4791, 5.2.3).
  return props.resourcetype?.calendar !== undefined && (kinds.length === 0 || kinds.includes('VEVENT'))
}

function described({ url, props }: Resource): Discovered {
  const privileges = listOf(props.currentUserPrivilegeSet?.privilege).flatMap((each) => Object.keys(each))
  const name = textOf(props.displayname)?.trim() || pathOf(url).split('/').at(-1) || url.host
  return {
    url: new URL(url.pathname.replace(/\/?$/, '/'), url),
    name: printable(name).slice(0, LIMITS.text),
    writable: privileges.length === 0 || privileges.some((each) => ['all', 'write', 'bind'].includes(each)),
  }
}

/** The calendars that hold events, by name. Throws WebError, also if there is none. */
export async function discover(dav: Dav): Promise<Discovered[]> {
  const principal = await dav.propfind(await principalOf(dav), '0', 'c:calendar-home-set')
  const wanted = [
    'd:displayname',
    'd:resourcetype',
    'c:supported-calendar-component-set',
    'd:current-user-privilege-set',
  ]
  const found: Resource[] = []
  for (const home of linksIn(principal, 'calendarHomeSet').slice(0, MOST_HOMES))
    found.push(...(await dav.propfind(home, '1', ...wanted)).filter(holdsEvents))
  if (found.length === 0)
    throw new WebError(`${dav.server.host} lists no calendar of events for this user`, 207)
  return found.map(described).sort((a, b) => a.name.localeCompare(b.name))
}
