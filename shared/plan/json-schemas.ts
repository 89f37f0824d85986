import * as z from 'zod'
import { planSchema } from './plan.ts'
import { preferencesSchema } from '../answers/preferences.ts'

function textOf(schema: z.ZodType, title: string): string {
  return `${JSON.stringify({ title, ...z.toJSONSchema(schema, { io: 'input' }) }, null, 2)}\n`
}

/** The two file formats in their plain spelling, for editors and other programs. By file name. */
export function jsonSchemas(): Record<string, string> {
  return {
    'plan.schema.json': textOf(planSchema, 'Tacit plan'),
    'preferences.schema.json': textOf(preferencesSchema, 'Tacit preferences'),
  }
}
