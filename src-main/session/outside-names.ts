/**
 * A few fields have other names on a board, on the wire and on disk than in the code, because earlier releases gave
 * them those. Whatever is written, read or hashed passes through here, and nothing else knows the outside names.
 */
const OUTSIDE = new Map([
  ['joinId', 'ticket'],
  ['sealedOpenings', 'parcels'],
  ['connected', 'linked'],
  ['sendStands', 'standing'],
  ['seatRequest', 'wish'],
  ['leaveNotice', 'farewell'],
  ['release1', 'inherited'],
  ['release1Preview', 'glimpse'],
])
const INSIDE = new Map([...OUTSIDE].map(([inside, outside]) => [outside, inside]))

/** These are large, and have none of those fields. */
const PASSED_OVER = new Set(['plan', 'source', 'preferences', 'editions', 'meetings'])
/** Nothing that is well formed is deeper. A peer's JSON may be, and is then left for its schema to refuse. */
const MAX_DEPTH = 8

function renamed(value: unknown, names: Map<string, string>, depth = 0): unknown {
  if (typeof value !== 'object' || value === null || depth > MAX_DEPTH) return value
  if (Array.isArray(value)) return value.map((each) => renamed(each, names, depth + 1))
  return Object.fromEntries(
    Object.entries(value).map(([key, field]) => [
      names.get(key) ?? key,
      PASSED_OVER.has(key) ? field : renamed(field, names, depth + 1),
    ]),
  )
}

export const toOutside = (value: unknown): unknown => renamed(value, OUTSIDE)
export const fromOutside = (value: unknown): unknown => renamed(value, INSIDE)
export const outsideName = (field: string): string => OUTSIDE.get(field) ?? field
