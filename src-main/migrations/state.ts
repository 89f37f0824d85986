/** Between a plan's stored file, of any format, and its state. */
import * as z from 'zod'
import { fromOutside, toOutside } from '../session/outside-names.ts'
import { format1Schema } from './format-1/format.ts'
import { migrated } from './format-1/migration.ts'
import { reopenedAfterUpdate } from './format-2.ts'
import { stateSchema, type SessionState } from '../session/model/state.ts'

export const fileSchema = z.preprocess(fromOutside, stateSchema.or(format1Schema))

export const fileOf = (state: SessionState): unknown => toOutside(state)

/** If this returns anything but `stored` itself, that must be stored before it is used. */
export function stateIn(stored: z.output<typeof fileSchema>): SessionState {
  return 'presence' in stored ? migrated(stored) : reopenedAfterUpdate(stored)
}
