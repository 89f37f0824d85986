/** Checks a value against a schema, and says what is wrong in words that a user can act on. */
import type * as z from 'zod'
import { InputError } from './errors.ts'

const MOST_ISSUES = 5
/** What stands under these keys may be a secret, and messages get logged. */
const SECRET = new Set<PropertyKey>(['password', 'address', 'server', 'calendars'])

const KINDS: Record<string, string> = {
  string: 'text in double quotes',
  int: 'a whole number',
  number: 'a number',
  boolean: 'true or false',
  array: 'a list in [ ]',
  tuple: 'a list in [ ]',
  object: 'an object in { }',
}

/** As in meetings[0].required. */
function fieldName(path: PropertyKey[]): string {
  return path.reduce<string>(
    (name, step) => (typeof step === 'number' ? `${name}[${step}]` : `${name}${name && '.'}${String(step)}`),
    '',
  )
}

export function quoted(value: unknown): string {
  const text = JSON.stringify(value)
  return text.length > 70 ? `${text.slice(0, 70)}…` : text
}

function cause(issue: z.core.$ZodRawIssue): string | undefined {
  switch (issue.code) {
    case 'invalid_type':
      return `must be ${KINDS[issue.expected] ?? issue.expected}`
    case 'invalid_value':
      return `must be one of ${issue.values.join(', ')}`
    case 'too_small':
      return issue.origin === 'array'
        ? `needs at least ${issue.minimum} entries`
        : `must be at least ${issue.minimum}`
    case 'too_big':
      return issue.origin === 'array'
        ? `takes at most ${issue.maximum} entries`
        : `must be at most ${issue.maximum}`
    default:
      return undefined
  }
}

function describe(issue: z.core.$ZodIssue): string {
  if (issue.code === 'unrecognized_keys') {
    const keys = issue.keys.slice(0, MOST_ISSUES)
    return keys.map((key) => `unknown key ${quoted(fieldName([...issue.path, key]))}`).join('; ')
  }
  const field = fieldName(issue.path) || 'the content'
  if (issue.input === undefined) return `${field} is missing`
  const shown = typeof issue.input !== 'object' && !issue.path.some((key) => SECRET.has(key))
  return `${field} ${issue.message}${shown ? ` (found ${quoted(issue.input)})` : ''}`
}

/** An object that fits none of several shapes is judged by the one that it comes nearest to. */
function nearestShape(issue: z.core.$ZodIssue): z.core.$ZodIssue[] {
  if (issue.code !== 'invalid_union' || typeof issue.input !== 'object' || Array.isArray(issue.input))
    return [issue]
  const [shape] = issue.errors
    .filter((issues) => issues.every(({ code, path }) => path.length > 0 || code === 'unrecognized_keys'))
    .sort((a, b) => a.length - b.length)
  return shape?.map((each) => ({ ...each, path: [...issue.path, ...each.path] })) ?? [issue]
}

/** Returns the parsed value, or throws an InputError that starts with `name`. */
export function checked<S extends z.ZodType>(schema: S, value: unknown, name?: string): z.output<S> {
  const result = schema.safeParse(value, { error: cause, reportInput: true })
  if (result.success) return result.data
  // A misspelt key usually explains the missing one, so it comes first.
  const unknown = (issue: z.core.$ZodIssue): number => Number(issue.code === 'unrecognized_keys')
  const issues = result.error.issues.flatMap(nearestShape).sort((a, b) => unknown(b) - unknown(a))
  const causes = issues.slice(0, MOST_ISSUES).map(describe)
  if (issues.length > MOST_ISSUES) causes.push(`and ${issues.length - MOST_ISSUES} more`)
  throw new InputError(`${name ? `${name}: ` : ''}${causes.join('; ')}`)
}

/** Runs `work`, and puts `name` before the message of any InputError. */
export function withSourceName<T>(name: string, work: () => T): T {
  try {
    return work()
  } catch (error) {
    throw error instanceof InputError
      ? new InputError(`${name}: ${error.message}`, { reason: error.reason })
      : error
  }
}
