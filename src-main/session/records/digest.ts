import { randomBytes, sha256 } from '#platform/crypto'
import * as z from 'zod'
import { outsideName } from '../outside-names.ts'

export { peerSchema, tokenSchema } from '../../board/charter.ts'
export const digestSchema = z.string().regex(/^[0-9a-f]{64}$/)
export const countSchema = z
  .int()
  .min(0)
  .max(2 ** 48)

/** A plan id, run id, secret or join id. */
export function newToken(): string {
  return randomBytes(16).toString('hex')
}

/** An object as every release hashes it. */
function canonical(_: string, value: unknown): unknown {
  return value && typeof value === 'object' && !Array.isArray(value)
    ? Object.fromEntries(
        Object.entries(value)
          .map(([key, field]) => [outsideName(key), field] as const)
          .sort(([a], [b]) => (a < b ? -1 : 1)),
      )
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

/** The label is still that of release 1.0, whose safety words must stay what they were. */
export function hash(purpose: string, ...parts: unknown[]): string {
  return sha256(JSON.stringify([`tacit/1 ${purpose}`, ...parts], canonical)).toString('hex')
}
