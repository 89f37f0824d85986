import type { Participant } from '../../shared/plan.ts'
import { listed } from '../../shared/text.ts'

/** An organization that was left out defaults to the id, which is not worth showing. */
export function organizationOf({ id, organization }: Participant): string | undefined {
  return organization === id ? undefined : organization
}

export function initials(name: string): string {
  const words = name.match(/[\p{L}\p{N}]+/gu) ?? ['?']
  return words
    .slice(0, 2)
    .map((word) => [...word][0].toLocaleUpperCase())
    .join('')
}

/** Up to three by name, and the rest by number. */
export function fewNames(people: { name: string }[]): string {
  const names = people.map(({ name }) => name)
  return listed(names.length > 3 ? [...names.slice(0, 2), `${names.length - 2} others`] : names)
}

/** The seat that is probably this user's: the only one, or the only one with their name or organization. */
export function likelySeat(
  seats: Participant[],
  user?: { name: string; organization?: string },
): string | undefined {
  const same = (a: string, b = ''): boolean => a.localeCompare(b, undefined, { sensitivity: 'base' }) === 0
  const firstWord = (name = ''): string => name.split(' ')[0]
  const guesses = [
    seats,
    seats.filter(({ name }) => same(name, user?.name)),
    seats.filter(({ name }) => same(name, firstWord(user?.name)) || same(firstWord(name), user?.name)),
    seats.filter(({ organization }) => same(organization, user?.organization)),
  ]
  return guesses.find((matches) => matches.length === 1)?.[0].id
}
