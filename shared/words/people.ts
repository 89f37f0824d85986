import type { Participant } from '../plan/plan.ts'
import { listed } from './text.ts'
import type { PlanView } from '../api/views.ts'

/** An organization that was left out defaults to the id, which is not worth showing. */
export function shownOrganization({ id, organization }: Participant): string | undefined {
  return organization === id ? undefined : organization
}

export function initials(name: string): string {
  const words = name.match(/[\p{L}\p{N}]+/gu) ?? ['?']
  return words
    .slice(0, 2)
    .map((word) => [...word][0].toLocaleUpperCase())
    .join('')
}

/** Up to `most` by name, and the rest by number. */
export function fewNames(people: { name: string }[], most = 3): string {
  const names = people.map(({ name }) => name)
  return listed(
    names.length > most ? [...names.slice(0, most - 1), `${names.length - most + 1} others`] : names,
  )
}

/**
 * The seat that is probably this user's: the only one, or the only one with their name or organization. On an
 * `open` list they may be none of those listed, so only the name counts.
 */
export function likelySeat(
  seats: Participant[],
  user?: { name: string; organization?: string },
  open = false,
): string | undefined {
  const same = (a: string, b = ''): boolean => a.localeCompare(b, undefined, { sensitivity: 'base' }) === 0
  const firstWord = (name = ''): string => name.split(' ')[0]
  const guesses = [
    open ? [] : seats,
    seats.filter(({ name }) => same(name, user?.name)),
    seats.filter(({ name }) => same(name, firstWord(user?.name)) || same(firstWord(name), user?.name)),
    open ? [] : seats.filter(({ organization }) => same(organization, user?.organization)),
  ]
  return guesses.find((matches) => matches.length === 1)?.[0].id
}

/** As in "Ada (Northwind)". */
export function fullName(person: Participant): string {
  const organization = shownOrganization(person)
  return organization ? `${person.name} (${organization})` : person.name
}

export function organiserName({ seats, organiser }: PlanView): string {
  return seats.find(({ id }) => id === organiser)?.name ?? 'the organiser'
}

/** Some of a plan's people, as the user is told of them: "you" first, and hidden guests by their number. */
export function namesOf({ seats, me }: PlanView, ids: string[], most?: number): string {
  const others = seats.filter(({ id }) => id !== me && ids.includes(id))
  const named = [...(ids.includes(me) ? [{ name: 'you' }] : []), ...others.filter(({ hidden }) => !hidden)]
  const strangers = others.filter(({ hidden }) => hidden).length
  if (strangers === 0) return fewNames(named, most)
  return listed([
    ...named.map(({ name }) => name),
    strangers > 1 ? `${strangers} other guests` : 'another guest',
  ])
}
