/** Plan and preference files, as people save and type them. */
import { parse, type ValueNode } from '@humanwhocodes/momoa'
import * as z from 'zod'
import { checked, withSourceName, quoted } from '../checked.ts'
import { InputError, messageOf } from '../errors.ts'
import { LIMITS } from '../limits.ts'
import { planSchema, type Plan } from './plan.ts'
import { checkPreferences, preferencesSchema, type Preferences } from '../answers/preferences.ts'
import { checkDecoded, decodeText } from '../words/decode.ts'

/** A path or a password must keep its exact form. */
const EXACT = new Set(['calendars', 'password', 'url'])
const LONG_DAY = /^(mon|tues|wednes|thurs|fri|satur|sun)day$/
const MAX_DEPTH = 10

/** Where a value stands in a file, and what the schema allows there. */
interface Field {
  key: string
  depth: number
  allowed: z.core.$ZodType[]
}

function alternativesOf(schema: z.core.$ZodType): z.core.$ZodType[] {
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodDefault)
    return alternativesOf(schema.unwrap())
  return schema instanceof z.ZodUnion ? schema.options.flatMap(alternativesOf) : [schema]
}

/** The schema's own spelling of a key or a keyword that may be written in any case. */
function spelling(written: string, words: unknown[]): string | undefined {
  const lower = written.trim().toLowerCase()
  return words.filter((word) => typeof word === 'string').find((word) => word.toLowerCase() === lower)
}

function scalarOf(text: string, { key, allowed }: Field): string | number | boolean {
  const word = text.trim().toLowerCase()
  for (const schema of allowed) {
    const choices =
      schema instanceof z.ZodEnum || schema instanceof z.ZodLiteral ? [...schema._zod.values] : []
    const keyword = spelling(LONG_DAY.test(word) ? word.slice(0, 3) : word, choices)
    if (keyword !== undefined) return keyword
    const takesNumber = schema instanceof z.ZodNumber || choices.some((choice) => typeof choice === 'number')
    if (takesNumber && /^\d+$/.test(word)) return Number(word)
    if (schema instanceof z.ZodBoolean && /^(true|false)$/.test(word)) return word === 'true'
  }
  // Two spellings of one accented id must be the same id.
  return EXACT.has(key) ? text : text.normalize()
}

function itemField({ key, depth, allowed }: Field, index: number): Field {
  const items = allowed.flatMap((schema) => {
    if (schema instanceof z.ZodTuple) return schema.def.items[index] ?? []
    return schema instanceof z.ZodArray ? schema.element : []
  })
  return { key, depth: depth + 1, allowed: items.flatMap(alternativesOf) }
}

function memberField({ depth, allowed }: Field, written: string): Field {
  const members = allowed.flatMap((schema) =>
    schema instanceof z.ZodObject ? Object.entries<z.core.$ZodType>(schema.shape) : [],
  )
  const keys = members.map(([name]) => name)
  const key = spelling(written, keys) ?? written
  const schemas = members.filter(([name]) => name === key).flatMap(([, schema]) => alternativesOf(schema))
  return { key, depth: depth + 1, allowed: schemas }
}

function valueOf(node: ValueNode, field: Field): unknown {
  if (field.depth > MAX_DEPTH) throw new InputError(`line ${node.loc.start.line}: nested too deeply`)
  if (node.type === 'String') return scalarOf(node.value, field)
  if (node.type === 'Array') return node.elements.map(({ value }, at) => valueOf(value, itemField(field, at)))
  if (node.type !== 'Object') return 'value' in node ? node.value : null
  const members = new Map<string, unknown>()
  for (const { name, value } of node.members) {
    const member = memberField(field, name.type === 'String' ? name.value : name.name)
    // JSON.parse would keep the last and drop the first without a word.
    if (members.has(member.key))
      throw new InputError(`line ${name.loc.start.line}: the key ${quoted(member.key)} is given twice`)
    members.set(member.key, valueOf(value, member))
  }
  return Object.fromEntries([...members].filter(([, value]) => value !== null))
}

function syntaxTree(text: string): ValueNode {
  try {
    return parse(text, { mode: 'jsonc', allowTrailingCommas: true }).body
  } catch (error) {
    if (error instanceof RangeError) throw new InputError('not valid JSON: nested too deeply')
    const cause = messageOf(error).replace(/^(.*?)\.? \((\d+):(\d+)\)$/s, 'line $2, column $3: $1')
    throw new InputError(`not valid JSON: ${cause}`)
  }
}

/** Keys, keywords and quoted numbers or booleans come out as `schema` has them. The value is not yet checked. */
export function readJson(bytes: Uint8Array, schema: z.ZodType): unknown {
  if (bytes.length > LIMITS.documentBytes)
    throw new InputError(`the file is larger than the limit of ${LIMITS.documentBytes / 2 ** 20} MB`)
  const text = checkDecoded(decodeText(bytes))
  if (text.trim() === '') throw new InputError('the file is empty')
  return valueOf(syntaxTree(text), { key: '', depth: 0, allowed: [schema] })
}

export function readPlan(bytes: Uint8Array, name: string): Plan {
  return withSourceName(name, () => checked(planSchema, readJson(bytes, planSchema)))
}

export function readPreferences(bytes: Uint8Array, name: string): Preferences {
  return withSourceName(name, () =>
    checkPreferences(checked(preferencesSchema, readJson(bytes, preferencesSchema))),
  )
}
