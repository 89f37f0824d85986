/** The people of a pasted list, each once, with what the list leaves out filled in. */
import { LIMITS } from '../../shared/limits.ts'
import { oneLine } from '../../shared/words/text.ts'
import type { Known } from './known-people.ts'
import { readPeopleList } from './people-list.ts'

/** People with an address at one of these have no organization in common. */
const PROVIDERS =
  /@(gmail|googlemail|outlook|hotmail|live|msn|yahoo|aol|icloud|me|gmx|web|t-online|proton|protonmail|pm|fastmail|mail|yandex|qq|163)\./i

const addressKey = ({ email }: Known): string => email.trim().toLowerCase()
const domainOf = (person: Known): string => addressKey(person).split('@')[1]
const asField = (text: string): string => oneLine(text).slice(0, LIMITS.text)

/** As in "ada.berg@…", which gives "Ada Berg". */
function nameFromAddress(address: string): string {
  const words = address
    .split('@')[0]
    .replace(/\+.*/, '')
    .split(/[._-]+/)
  return words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join(' ')
}

/** The first with each key. */
function indexed(people: Known[], keyOf: (person: Known) => string): Map<string, Known> {
  const index = new Map<string, Known>()
  for (const person of people) if (!index.has(keyOf(person))) index.set(keyOf(person), person)
  return index
}

/** `known` people give what is missing, and their colleagues' organization. */
export function pastedPeople(text: string, known: Known[]): Known[] {
  const { people } = readPeopleList(text)
  // Some programs write the address as the name too.
  const named = indexed(
    people.filter(({ name }) => name && !name.includes('@')),
    addressKey,
  )
  const earlier = indexed(known, addressKey)
  const colleagues = indexed(
    known.filter(({ email }) => !PROVIDERS.test(email)),
    domainOf,
  )
  return [...indexed(people, addressKey)].map(([address, person]) => {
    const alike = earlier.get(address) ?? colleagues.get(domainOf(person))
    return {
      name: asField(named.get(address)?.name || earlier.get(address)?.name || nameFromAddress(person.email)),
      organization: asField(person.organization || alike?.organization || ''),
      email: person.email,
    }
  })
}
