/** One content line. ical.js splits it into name, parameters and value, once its makers' slips are mended. */
import ICAL from 'ical.js'

export interface Property {
  /** In lower case, as are the names of parameters. */
  name: string
  parameters: Partial<Record<string, string>>
  value: string
}

/** The value of a line that makes no sense. Nothing reads it as a time, a length or a rule. */
export const UNREADABLE = '?'

export const TIME_PROPERTIES = new Set(['dtstart', 'dtend', 'recurrence-id', 'exdate', 'rdate', 'freebusy'])

/** With no types to go by, ical.js leaves values as written. Its own types cut dates by position, unchecked. */
const UNTYPED = { name: 'untyped', value: {}, param: {}, property: {}, propertyGroups: false }
const NO_PARAMETERS = Object.freeze({})
/** ical.js searches the rest of the line for each parameter, which takes quadratic time. */
const MOST_PARAMETERS = 100

/** The parameters that a text has had so far, by their spelling. Thousands of times share a handful. */
export type KnownParameters = Map<string, Property['parameters']>

/** `rest` is the line after the name. */
export function parseProperty(name: string, rest: string, known: KnownParameters): Property {
  if (rest[0] === ':') return plainProperty(name, rest.slice(1).trim())
  if (!TIME_PROPERTIES.has(name)) return splitLine(name, rest)

  const colon = rest.indexOf(':')
  const head = rest.slice(0, colon)
  const value = rest.slice(colon + 1)
  if (colon < 0 || !/^[\dTZ,]+$/.test(value)) return splitLine(name, rest)
  const parameters = known.get(head)
  if (parameters) return { name, parameters, value }
  const property = splitLine(name, rest)
  if (property.value === value) known.set(head, property.parameters)
  return property
}

export function plainProperty(name: string, value: string): Property {
  return { name, parameters: NO_PARAMETERS, value }
}

function splitLine(name: string, rest: string): Property {
  const tooMany = rest.split(';', MOST_PARAMETERS).length === MOST_PARAMETERS
  if (rest[0] !== ';' || tooMany) return plainProperty(name, UNREADABLE)
  try {
    const line = name + (TIME_PROPERTIES.has(name) ? mendTimeLine(rest) : rest)
    const [, parameters, type, value] = ICAL.parse.property(line, UNTYPED) as Parsed
    if (type === 'date') parameters.value = 'DATE'
    return { name, parameters, value: value.trim() }
  } catch {
    return plainProperty(name, UNREADABLE)
  }
}

type Parsed = [name: string, parameters: Property['parameters'], type: string, value: string]

const ZONE = /;TZID=(.{0,200}?)((?:;[A-Z-]{1,40}=[^:;]{0,40}){0,4}:\s*(?:\d{4}-?\d\d-?\d\d|$))/i

/** Exchange leaves zone names with colons unquoted, or closes the quote after the time. Others add spaces. */
function mendTimeLine(rest: string): string {
  const plain = rest
    .replaceAll('"', '')
    .replace(/\s+/g, ' ')
    .replace(/; ?([A-Z-]{1,40}) ?= ?/gi, ';$1=')
  return plain.replace(ZONE, ';TZID="$1"$2')
}

export function unescapeText(value: string): string {
  return ICAL.design.icalendar.value.text.fromICAL(value)
}

/** The items of a list such as EXDATE's. An empty line or a comma too many holds nothing. */
export function itemsOf(property: Property): string[] {
  return property.value
    .split(',')
    .map((item) => item.trim())
    .filter(Boolean)
}
