/** Reads a plan's stored state, in whichever format it was written. */
import * as z from 'zod'
import { stateSchema, type SessionState } from '../session/model/state.ts'
import type { Store } from '../store/store.ts'
import { format1Schema } from './format-1/format.ts'
import { migrated } from './format-1/migration.ts'
import { format3Schema } from './format-3/state.ts'

/** Each format is known by a field that no later one has. Formats 2 and 3 are read alike. */
const fileSchema = z.looseObject({}).transform((file, context) => {
  const schema = 'presence' in file ? format1Schema : 'standing' in file ? format3Schema : stateSchema
  const { data } = schema.safeParse(file)
  if (!data) context.addIssue('It is no plan’s state')
  return data
})

/** Undefined if there is no such plan, or if its file was damaged. */
export function readState(store: Store, id: string): SessionState | undefined {
  const stored = store.read(`plan-${id}`, fileSchema)
  if (!stored || !('presence' in stored)) return stored
  // This makes keys, which must be on disk before they are used.
  const state = migrated(stored)
  store.write(`plan-${id}`, state)
  return state
}
