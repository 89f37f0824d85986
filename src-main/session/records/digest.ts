import { randomBytes, sha256 } from '#platform/crypto'

/** A plan id, run id, secret or join id. */
export function newToken(): string {
  return randomBytes(16).toString('hex')
}

/** Puts an object's fields in order, so that equal values have one hash. */
function canonical(_: string, value: unknown): unknown {
  return value && typeof value === 'object' && !Array.isArray(value)
    ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
    : value
}

/** Whether two values are the same once they have been through JSON: a key that is undefined counts as absent. */
export function same(a: unknown, b: unknown): boolean {
  if (a === b) return true
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b) return false
  if (Array.isArray(a) || Array.isArray(b))
    return (
      Array.isArray(a) && Array.isArray(b) && a.length === b.length && a.every((each, k) => same(each, b[k]))
    )
  const one = a as Record<string, unknown>
  const other = b as Record<string, unknown>
  for (const key in one) if (!same(one[key], other[key])) return false
  for (const key in other) if (other[key] !== undefined && one[key] === undefined) return false
  return true
}

/** Safety words and stored records depend on this label, so it does not follow the wire's version. */
export function hash(purpose: string, ...parts: unknown[]): string {
  return sha256(JSON.stringify([`tacit/1 ${purpose}`, ...parts], canonical)).toString('hex')
}
