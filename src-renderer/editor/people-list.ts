/** What a list that was copied from a mail program or a sheet says, and which of its lines gave nobody. */
import Papa from 'papaparse'
import { addressParser } from 'postal-mime'
import { mailAddress } from '../../shared/fields.ts'
import type { Known } from './known-people.ts'

interface Line {
  /** From 1. */
  number: number
  text: string
}

interface PeopleList {
  people: Known[]
  /** Those with no address, or with one that cannot be used. Headings and empty lines are not among them. */
  unused: Line[]
}

/** It is several lines if a quoted cell has a line break. */
interface Row extends Line {
  cells: string[]
}

/** In this order, since a name may have a comma in it. */
const SEPARATORS = ['\t', ';', ',']
const HEADINGS = {
  address: /^(\p{L}+ )?(e[- ]?)?mail|^courriel/iu,
  name: /^(((full|display) ?)?name|nom)$/i,
  firstName: /^((first|given) ?name|vorname|prénom)$/i,
  lastName: /^(((last|family) ?|sur|nach)?name|nom)$/i,
  organization: /^(organi[sz]ation|company|firm|employer|société)/i,
}
/** Marks that come along from web pages and address books. Some scripts need the two joiners in names. */
const INVISIBLE = /(?![\t\n\u200c\u200d])[\p{Cc}\p{Cf}]/gu
const LABEL = /\bmailto:|^[ \t]*(to|cc|bcc|from):/gim

const isAddress = (text: string): boolean => text.includes('@') && mailAddress.safeParse(text).success
const bare = (text: string): string => text.replace(/^[\s'"“”<•*-]+|(?<![\s'"“”>])[\s'"“”>]+$/gu, '')
const addressIn = (text: string): string => bare(text.replace(/\p{Cf}|\.$/gu, ''))

function rowsOf(text: string, delimiter: string, firstLine = 1): Row[] {
  const rows: Row[] = []
  let number = firstLine
  let from = 0
  const step = ({ data, errors, meta }: Papa.ParseStepResult<string[]>): void => {
    const lines = text.slice(from, meta.cursor).replace(/\n$/, '').split('\n')
    // A stray quote would swallow the people below it.
    const swallows = errors.length > 0 || data.some((cell) => cell.includes('\n') && cell.includes('@'))
    if (!swallows) rows.push({ number, text: lines.join('\n'), cells: data.map((cell) => cell.trim()) })
    else if (lines.length === 1) rows.push({ number, text: lines[0], cells: [] })
    else lines.forEach((line, at) => rows.push(...rowsOf(line, delimiter, number + at)))
    number += lines.length
    from = meta.cursor
  }
  Papa.parse(text, { delimiter, newline: '\n', step })
  return rows
}

/** By the separator that most often gives an address a cell of its own. */
function sheetOf(text: string): Row[] {
  const sheets = SEPARATORS.map((separator) => rowsOf(text, separator))
  const scores = sheets.map(
    (rows) =>
      rows.filter(({ cells }) => cells.length > 1 && cells.some((cell) => isAddress(addressIn(cell)))).length,
  )
  return sheets[scores.indexOf(Math.max(...scores))]
}

/** Below the top, one word such as "Royal Mail" is more likely part of a row that lacks its address. */
function areHeadings(cells: string[], isAtTop: boolean): boolean {
  const { address, ...others } = HEADINGS
  const has = (heading: RegExp): boolean => cells.some((cell) => heading.test(cell))
  return has(address) && (isAtTop || Object.values(others).some(has))
}

/** Undefined unless the headings say where the address is, and a name or the organization too. */
function personUnder(headings: string[], cells: string[]): Known | undefined {
  const under = (heading: RegExp): string[] =>
    cells.filter((cell, at) => cell && heading.test(headings[at] ?? ''))
  const email = under(HEADINGS.address).map(addressIn).find(isAddress)
  const others = [HEADINGS.name, HEADINGS.firstName, HEADINGS.lastName, HEADINGS.organization]
  if (!email || !others.some((other) => headings.some((heading) => other.test(heading)))) return undefined
  const [whole, first, last, organization = ''] = others.map((heading) => under(heading).at(0))
  const name = first && last ? `${first} ${last}` : (whole ?? first ?? last ?? '')
  return { name, organization, email }
}

/** Without headings, the name is taken to come before the organization. Numbers are neither. */
function personIn(cells: string[], isTabbed: boolean): Known | undefined {
  const [cell, ...others] = cells.filter((each) => each.includes('@'))
  if (!cell || others.length > 0 || cells.length < 2) return undefined
  // Elsewhere a comma before "Chi <chi@…>" is part of a name.
  const [mailbox, ...more] = isTabbed || isAddress(addressIn(cell)) ? mailboxesIn(cell) : []
  if (!mailbox || more.length > 0) return undefined
  const words = [mailbox.name, ...cells].filter((each) => each !== cell && /\p{L}/u.test(each)).map(bare)
  return { name: words[0] ?? '', organization: words[1] ?? '', email: mailbox.email }
}

/** As RFC 5322 has them, once what people type in its place is mended. A name with no address has an empty one. */
function mailboxesIn(line: string): Known[] {
  const mended = line
    .replace(/[([]\s*([^\s@()[\]]+@[^\s@()[\]]+)\s*[)\]]/g, '<$1>')
    .replace(/(@[^\s@,;"()]+)\s+(?=[^\s,;(<])/g, '$1,')
    .replace(/:|\.$/g, ' ')
  return (mended.match(/("[^"]*"|[^;])+/g) ?? []).flatMap((between) => {
    const found: Known[] = []
    // Outlook leaves the comma of "Ito, Ben" unquoted.
    let loose: string[] = []
    for (const { name, address } of addressParser(between, { flatten: true })) {
      loose.push(bare(name))
      if (!address) continue
      found.push({ name: loose.filter(Boolean).join(', '), organization: '', email: addressIn(address) })
      loose = []
    }
    const rest = loose.filter(Boolean).join(', ')
    if (found.length === 1 && !found[0].name && !rest.includes('@')) found[0].name = rest
    else if (rest) found.push({ name: rest, organization: '', email: '' })
    return found
  })
}

export function readPeopleList(pasted: string): PeopleList {
  const text = pasted.replace(/\r\n?/g, '\n').replace(INVISIBLE, '').replace(LABEL, '')
  const list: PeopleList = { people: [], unused: [] }
  let headings: string[] = []
  for (const { cells, ...line } of sheetOf(text)) {
    if (!line.text.includes('@') && areHeadings(cells, headings.length + list.people.length === 0)) {
      headings = cells
      continue
    }
    const inRow = personUnder(headings, cells) ?? personIn(cells, line.text.includes('\t'))
    const found = inRow ? [inRow] : mailboxesIn(line.text)
    const usable = found.filter(({ email }) => isAddress(email))
    for (const person of usable) list.people.push(person)
    // A name may hide a second address, as when a separator is missing.
    const isDoubtful = usable.some(({ name, email }) => name.includes('@') && name !== email)
    if (usable.length < found.length || isDoubtful || (found.length === 0 && /[\p{L}@]/u.test(line.text)))
      list.unused.push(line)
  }
  return list
}
