/** Plan and preference files, as people save and type them. */
import { parse, type ValueNode } from '@humanwhocodes/momoa'
import { checked, withSourceName, quoted } from '../checked.ts'
import { InputError, messageOf } from '../errors.ts'
import { LIMITS } from '../limits.ts'
import { planSchema, type Plan } from './plan.ts'
import { checkPreferences, preferencesSchema, type Preferences } from '../answers/preferences.ts'
import { decodeUnicode } from '../words/text.ts'

/** The keys whose values are keywords or numbers. Ids and titles keep their case. */
const KEYWORDS = new Set(['protocol', 'kind', 'avoid', 'cost', 'days', 'late', 'ifNone'])
const NUMBERS = new Set([
  'version',
  'step',
  'minutes',
  'gap',
  'within',
  'cost',
  'notice',
  'everyWeeks',
  'count',
  'buffer',
  'margin',
])
const BOOLEANS = new Set(['open', 'hideGuests'])
/** A path or a password must keep its exact form. */
const EXACT = new Set(['calendars', 'password', 'url'])
/** Keys are read in any case, so those with a capital are looked up by their lower case. */
const MIXED_CASE = new Map(['hideGuests', 'ifNone', 'everyWeeks'].map((key) => [key.toLowerCase(), key]))
const LONG_DAY = /^(mon|tues|wednes|thurs|fri|satur|sun)day$/
const MAX_DEPTH = 10

function scalar(text: string, key: string): string | number | boolean {
  if (NUMBERS.has(key) && /^\s*\d+\s*$/.test(text)) return Number(text)
  const keyword = text.trim().toLowerCase()
  if (BOOLEANS.has(key) && /^(true|false)$/.test(keyword)) return keyword === 'true'
  // Two spellings of one accented id must be the same id.
  if (!KEYWORDS.has(key)) return EXACT.has(key) ? text : text.normalize()
  return LONG_DAY.test(keyword) ? keyword.slice(0, 3) : keyword
}

function valueOf(node: ValueNode, key: string, depth: number): unknown {
  if (depth > MAX_DEPTH) throw new InputError(`line ${node.loc.start.line}: nested too deeply`)
  // Alone it is a keyword, and in a list an id.
  if (node.type === 'String' && key === 'holders' && depth === 1) return node.value.trim().toLowerCase()
  if (node.type === 'String') return scalar(node.value, key)
  if (node.type === 'Array') return node.elements.map(({ value }) => valueOf(value, key, depth + 1))
  if (node.type !== 'Object') return 'value' in node ? node.value : null
  const members = new Map<string, unknown>()
  for (const { name, value } of node.members) {
    const lower = (name.type === 'String' ? name.value : name.name).trim().toLowerCase()
    const member = MIXED_CASE.get(lower) ?? lower
    // JSON.parse would keep the last and drop the first without a word.
    if (members.has(member))
      throw new InputError(`line ${name.loc.start.line}: the key ${quoted(member)} is given twice`)
    members.set(member, valueOf(value, member, depth + 1))
  }
  return Object.fromEntries([...members].filter(([, value]) => value !== null))
}

function syntaxTree(text: string): ValueNode {
  try {
    return parse(text, { mode: 'jsonc', allowTrailingCommas: true }).body
  } catch (error) {
    if (error instanceof RangeError) throw new InputError('not valid JSON: nested too deeply')
    const place = messageOf(error).replace(/^(.*?)\.? \((\d+):(\d+)\)$/s, 'line $2, column $3: $1')
    throw new InputError(`not valid JSON: ${place}`)
  }
}

function readJson(bytes: Uint8Array): unknown {
  if (bytes.length > LIMITS.documentBytes)
    throw new InputError(`the file is larger than the limit of ${LIMITS.documentBytes / 2 ** 20} MB`)
  const text = decodeUnicode(bytes)
  if (text === undefined)
    throw new InputError('the file is neither UTF-8 nor UTF-16 text. Save it again with the encoding UTF-8')
  if (text.trim() === '') throw new InputError('the file is empty')
  return valueOf(syntaxTree(text), '', 0)
}

export function readPlan(bytes: Uint8Array, name: string): Plan {
  return withSourceName(name, () => checked(planSchema, readJson(bytes)))
}

export function readPreferences(bytes: Uint8Array, name: string): Preferences {
  return withSourceName(name, () => checkPreferences(checked(preferencesSchema, readJson(bytes))))
}
