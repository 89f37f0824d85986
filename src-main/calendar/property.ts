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

/** `rest` is the line after the name. */
export function parseProperty(name: string, rest: string): Property {
  if (rest[0] === ':') return { name, parameters: NO_PARAMETERS, value: rest.slice(1).trim() }
  const unreadable = { name, parameters: NO_PARAMETERS, value: UNREADABLE }
  if (rest[0] !== ';' || rest.split(';', MOST_PARAMETERS).length === MOST_PARAMETERS) return unreadable
  try {
    const line = name + (TIME_PROPERTIES.has(name) ? mendTimeLine(rest) : rest)
    const [, parameters, type, value] = ICAL.parse.property(line, UNTYPED) as Parsed
    if (type === 'date') parameters.value = 'DATE'
    return { name, parameters, value: value.trim() }
  } catch {
    return unreadable
  }
}

type Parsed = [name: string, parameters: Property['parameters'], type: string, value: string]

const SOUND = /^(;[A-Z]+=[\w/-]+)+:\d{8}[^"]*$/
const ZONE = /;TZID=(.{0,200}?)((?:;[A-Z-]{1,40}=[^:;]{0,40}){0,4}:\s*(?:\d{4}-?\d\d-?\d\d|$))/i

/** Exchange leaves zone names with colons unquoted, or closes the quote after the time. Others add spaces. */
function mendTimeLine(rest: string): string {
  if (SOUND.test(rest)) return rest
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
