/** People from earlier plans, and lists of addresses that are pasted. Deleting a plan forgets its people. */
import { mailAddress } from '../../shared/fields.ts'
import { organizationOf } from '../../shared/format/people.ts'
import { LIMITS } from '../../shared/limits.ts'
import type { PlanView } from '../../shared/views.ts'
import type { Person } from './draft.ts'

export type Known = Omit<Person, 'id'>

const folded = (text: string): string => text.trim().toLowerCase()

export function isSamePerson(one: Known, other: Known): boolean {
  if (one.email && other.email) return folded(one.email) === folded(other.email)
  return folded(one.name) === folded(other.name) && folded(one.organization) === folded(other.organization)
}

/** The latest plans first. An address that a guest gave was for that plan's result, so it is not offered. */
export function knownPeople(plans: PlanView[]): Known[] {
  const all = plans
    .toSorted((a, b) => b.createdAt - a.createdAt)
    .flatMap(({ seats, me, hosting }) =>
      seats
        .filter(({ id, hidden }) => id !== me && !hidden)
        .map((seat) => ({
          name: seat.name,
          organization: organizationOf(seat) ?? '',
          email: hosting?.mail.addressees.find(({ id }) => id === seat.id)?.listed ?? '',
        })),
    )
  return all
    .filter((person, at) => all.findIndex((other) => isSamePerson(person, other)) === at)
    .map((person) => ({
      ...person,
      email: all.find((each) => each.email && isSamePerson(person, each))?.email ?? '',
    }))
}

/** The organiser's own address in the latest plan that has one. */
export function ownAddress(plans: PlanView[]): string | undefined {
  const latest = plans.toSorted((a, b) => b.createdAt - a.createdAt)
  return latest
    .flatMap(({ hosting, me }) => hosting?.mail.addressees.find(({ id }) => id === me)?.listed ?? [])
    .at(0)
}

const ADDRESS = /[^\s@<>()[\],;:"]+@[^\s@<>()[\],;:"]+/gu
/** People with an address at one of these have no organization in common. */
const PROVIDERS =
  /@(gmail|googlemail|outlook|hotmail|live|msn|yahoo|aol|icloud|me|gmx|web|t-online|proton|protonmail|pm|fastmail|mail|yandex|qq|163)\./i

const trimmed = (text: string): string =>
  text.replace(/^[\s,;:<>()[\]"'“”]+|[\s,;:<([\]"'“”]+$/gu, '').replace(/^([^(]*)\)$/, '$1')

/** As in "ada.berg@…", which gives "Ada Berg". */
function nameIn(address: string): string {
  const words = address
    .split('@')[0]
    .replace(/\+.*/, '')
    .split(/[._-]+/)
  return words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join(' ')
}

/** A line with one address may be a row of a sheet, with the name and then the organization in other cells. */
function peopleInLine(line: string): Known[] {
  const found = [...line.matchAll(ADDRESS)]
  return found.map((match, at) => {
    const before = line.slice(at === 0 ? 0 : found[at - 1].index + found[at - 1][0].length, match.index)
    const after = found.length === 1 ? line.slice(match.index + match[0].length) : ''
    const [name = '', organization = ''] = `${before}\t${after}`.split('\t').map(trimmed).filter(Boolean)
    return { name, organization, email: match[0].replace(/^'|['.]+$/g, '') }
  })
}

/** Reads what mail programs and sheets copy. `known` people give what is missing, and their colleagues' organization. */
export function pastedPeople(text: string, known: Known[]): Known[] {
  const found = text
    .replace(/\bmailto:|^\s*(to|cc|bcc|from):/gim, '')
    .split(/[\r\n]+/)
    .flatMap(peopleInLine)
    .filter(({ email }) => mailAddress.safeParse(email).success)
  const domainOf = ({ email }: Known): string => folded(email).split('@')[1]
  return found
    .filter((person, at) => found.findIndex((other) => isSamePerson(person, other)) === at)
    .map((person) => {
      // Some programs write the address in the name's place too.
      const named = found.find((each) => each.name && isSamePerson(person, each))
      const earlier = known.find((each) => each.email && isSamePerson(person, each))
      const colleague = known.find(
        (each) => domainOf(each) === domainOf(person) && !PROVIDERS.test(person.email),
      )
      return {
        name: (named?.name || earlier?.name || nameIn(person.email)).slice(0, LIMITS.text),
        organization: (person.organization || (earlier ?? colleague)?.organization || '').slice(
          0,
          LIMITS.text,
        ),
        email: person.email,
      }
    })
}
