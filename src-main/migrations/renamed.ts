/** For formats that differ from today's mostly in names. Today's schemas check what comes out. */
import * as z from 'zod'

/** An object whose fields get these new names, or are dropped for null. `nested` upgrades the values of some. */
export function renamed(
  names: Record<string, string | null>,
  nested: z.ZodRawShape = {},
): z.ZodType<Record<string, unknown>> {
  const newNames = new Map(Object.entries(names))
  return z.looseObject(nested).transform((old) => {
    const kept = Object.entries(old).filter(([name]) => newNames.get(name) !== null)
    return Object.fromEntries(kept.map(([name, value]) => [newNames.get(name) ?? name, value]))
  })
}
