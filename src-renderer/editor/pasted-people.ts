/** Reads a list of people that was copied from a mail program or a sheet. */
import { mailAddress } from '../../shared/fields.ts'
import { LIMITS } from '../../shared/limits.ts'
import { isSamePerson, type Known } from './known-people.ts'

const ADDRESS = /[^\s@<>()[\],;:"]+@[^\s@<>()[\],;:"]+/gu
/** People with an address at one of these have no organization in common. */
const PROVIDERS =
  /@(gmail|googlemail|outlook|hotmail|live|msn|yahoo|aol|icloud|me|gmx|web|t-online|proton|protonmail|pm|fastmail|mail|yandex|qq|163)\./i
/** In this order, since a name may have a comma in it. */
const SEPARATORS = ['\t', ';', ',']
const HEADINGS = {
  address: /^(e-?)?mail/i,
  name: /^((full|display) ?)?name$/i,
  firstName: /^(first|given) ?name$/i,
  lastName: /^((last|family) ?|sur)?name$/i,
  organization: /^(organi[sz]ation|company|firm|employer)/i,
}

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

const addressesIn = (text: string): RegExpExecArray[] => [...text.matchAll(ADDRESS)]
const unquoted = (address: string): string => address.replace(/^'|['.]+$/g, '')

/** As a mail program writes them, with each name before its address. A lone address may have its name after it. */
function peopleInList(line: string): Known[] {
  const found = addressesIn(line)
  return found.map((match, at) => {
    const before = line.slice(at === 0 ? 0 : found[at - 1].index + found[at - 1][0].length, match.index)
    const after = found.length === 1 ? line.slice(match.index + match[0].length) : ''
    const [name = '', organization = ''] = `${before}\t${after}`.split('\t').map(trimmed).filter(Boolean)
    return { name, organization, email: unquoted(match[0]) }
  })
}

/** A separator between double quotes is part of its cell. */
function cellsIn(line: string, separator: string): string[] {
  return line
    .split(new RegExp(`${separator}(?=(?:[^"]*"[^"]*")*[^"]*$)`))
    .map((cell) => trimmed(cell).replaceAll('""', '"'))
}

/** A line is a row of a sheet if its address, or the heading of that column, has a cell of its own. */
function rowIn(line: string, isAddressCell: (cell: string) => boolean): string[] | undefined {
  return SEPARATORS.map((separator) => cellsIn(line, separator)).find(
    (cells) => cells.length > 1 && cells.some(isAddressCell),
  )
}

/** Without headings that fit the row, the name is taken to come before the organization. */
function personInRow(cells: string[], email: string, headings: string[] = []): Known {
  const under = (heading: RegExp): string => cells[headings.findIndex((each) => heading.test(each))] ?? ''
  const headsName = headings.some((each) => HEADINGS.name.test(each) || HEADINGS.firstName.test(each))
  if (!headsName || !under(HEADINGS.address).includes(email)) {
    const [name = '', organization = ''] = cells.filter((cell) => cell && !cell.includes(email))
    return { name, organization, email }
  }
  const parts = under(HEADINGS.firstName) ? [HEADINGS.firstName, HEADINGS.lastName] : [HEADINGS.name]
  return { name: parts.map(under).join(' ').trim(), organization: under(HEADINGS.organization), email }
}

function peopleIn(text: string): Known[] {
  const people: Known[] = []
  let headings: string[] | undefined
  for (const line of text.replace(/\bmailto:|^\s*(to|cc|bcc|from):/gim, '').split(/[\r\n]+/)) {
    const addresses = addressesIn(line).map(([address]) => unquoted(address))
    if (addresses.length === 0) headings = rowIn(line, (cell) => HEADINGS.address.test(cell)) ?? headings
    const row = addresses.length === 1 && rowIn(line, (cell) => unquoted(cell) === addresses[0])
    people.push(...(row ? [personInRow(row, addresses[0], headings)] : peopleInList(line)))
  }
  return people
}

/** `known` people give what is missing, and their colleagues' organization. */
export function pastedPeople(text: string, known: Known[]): Known[] {
  const found = peopleIn(text).filter(({ email }) => mailAddress.safeParse(email).success)
  const domainOf = ({ email }: Known): string => email.toLowerCase().split('@')[1]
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
