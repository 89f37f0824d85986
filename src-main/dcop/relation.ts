import { InputError } from '../../shared/errors.ts'
import { readCost, readTuples } from './notation.ts'
import type { Element } from '../../shared/xml.ts'

/** The cost of a tuple of values, lower being better and Infinity ruling it out. */
export type Relation = (values: number[]) => number

/** `sign` is -1 where the file maximizes. */
export function readRelation({ attributes, text }: Element, arity: number, sign: number): Relation {
  const field = `relation "${attributes.get('name')}"`
  const forbidden = sign * Infinity
  const stated = attributes.get('defaultcost')
  const semantics = attributes.get('semantics')?.toLowerCase()
  let listed: number | undefined
  let unlisted: number | undefined
  if (semantics === 'supports') [listed, unlisted] = [0, forbidden]
  else if (semantics === 'conflicts') [listed, unlisted] = [forbidden, 0]
  else if (semantics !== 'soft')
    throw new InputError(`${field}, semantics: it must be soft, supports or conflicts`)
  else if (stated !== undefined) unlisted = readCost(stated, `${field}, defaultCost`)

  const costs = readTuples(text, arity, listed, field)
  return (values) => {
    const tuple = values.join(' ')
    const cost = costs.get(tuple) ?? unlisted
    if (cost === undefined)
      throw new InputError(`${field}, defaultCost: it is missing, and "${tuple}" is not listed`)
    if (cost === -forbidden)
      throw new InputError(
        `${field}: in a problem that ${sign < 0 ? 'maximizes, only "-infinity"' : 'minimizes, only "infinity"'} may rule a tuple out`,
      )
    return sign * cost
  }
}
