/** XCSP's small notations: domains, costs and lists of tuples. `field` says in messages where the text stands. */
import { quoted } from '../../shared/checked.ts'
import { InputError } from '../../shared/errors.ts'
import { LIMITS } from '../../shared/limits.ts'

export const tokensOf = (text: string): string[] => text.match(/\S+/g) ?? []

function readValue(word: string, field: string): number {
  const value = /^[+-]?\d+(\.0+)?$/.test(word) ? Number(word) : NaN
  if (!Number.isSafeInteger(value)) throw new InputError(`${field}: ${quoted(word)} is not a whole number`)
  return value
}

/** As in "1..4 7 9..10". */
export function readDomain(text: string, field: string): number[] {
  const values = new Set<number>()
  for (const word of tokensOf(text.replace(/\s+/g, ' ').replace(/ ?\.\. ?/g, '..'))) {
    const [from, to = from, ...rest] = word.split('..').map((end) => readValue(end, field))
    if (to < from || rest.length > 0) throw new InputError(`${field}: ${quoted(word)} is not a rising range`)
    for (let value = from; value <= to; value++)
      if (values.add(value).size > LIMITS.starts)
        throw new InputError(`${field}: it has more than the limit of ${LIMITS.starts} values`)
  }
  if (values.size === 0) throw new InputError(`${field}: it has no values`)
  return [...values]
}

export function readCost(text: string, field: string): number {
  const word = text.trim()
  if (/^[+-]?inf(inity)?$/i.test(word)) return word.startsWith('-') ? -Infinity : Infinity
  const cost = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(word) ? Number(word) : NaN
  if (!Number.isFinite(cost)) throw new InputError(`${field}: ${quoted(word)} is not a number or "infinity"`)
  return cost
}

/**
 * As in "5: 0 0 | 0 1 | 3: 1 1", where a cost holds until the next one. Tuples of a hard relation all get
 * `fixedCost`. The result's keys are the values joined by spaces.
 */
export function readTuples(
  text: string,
  arity: number,
  fixedCost: number | undefined,
  field: string,
): Map<string, number> {
  const costs = new Map<string, number>()
  let cost = fixedCost
  for (const entry of text.split('|')) {
    if (entry.trim() === '') continue
    const at = `${field}, tuple ${quoted(tokensOf(entry).join(' '))}`
    const colon = entry.indexOf(':')
    if (colon >= 0 && fixedCost !== undefined) throw new InputError(`${at}: only a soft relation has costs`)
    if (colon >= 0) cost = readCost(entry.slice(0, colon), at)
    if (cost === undefined) throw new InputError(`${at}: the first tuple needs a cost, as in "3: 0 1"`)
    const values = tokensOf(entry.slice(colon + 1)).map((word) => readValue(word, at))
    if (values.length !== arity) throw new InputError(`${at}: it has ${values.length} values, not ${arity}`)
    const key = values.join(' ')
    if ((costs.get(key) ?? cost) !== cost)
      throw new InputError(`${at}: it is listed before with another cost`)
    costs.set(key, cost)
  }
  return costs
}
