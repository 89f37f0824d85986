/** What a home remembers apart from its plans. This is a stored format: extend it only compatibly. */
import * as z from 'zod'
import * as field from '../../shared/fields.ts'
import { profileSchema } from '../../shared/api/views.ts'
import type { Store } from '../store/store.ts'

/** The entries that Tacit keeps in a CalDAV calendar for one plan. */
const writtenSchema = z.strictObject({
  plan: z.string(),
  /** By UID: a digest of what was written. */
  entries: z.record(z.string(), z.string()),
  /** They are to be removed, also if the plan is gone by then. */
  ending: z.boolean().optional(),
})
export type Written = z.output<typeof writtenSchema>

/** One without a path has its copy in a document of its own. Addresses and passwords are stored only here. */
const rememberedSchema = z.strictObject({
  id: z.string().regex(/^[0-9a-f]{32}$/),
  name: field.text,
  path: z.string().optional(),
  address: z.string().optional(),
  caldav: z
    .strictObject({
      server: z.string(),
      user: z.string(),
      password: z.string(),
      url: z.url(),
      writable: z.boolean(),
    })
    .optional(),
  written: z.array(writtenSchema).optional(),
})
export type Remembered = z.output<typeof rememberedSchema>

const settingsSchema = z.strictObject({
  profile: profileSchema.optional(),
  calendars: z.array(rememberedSchema),
  /** How the last start was asked to listen, and the port that it got. */
  network: z
    .strictObject({ listen: z.array(z.string()).optional(), mdns: z.boolean(), port: z.int().optional() })
    .optional(),
})
type Values = z.output<typeof settingsSchema>

export class Settings {
  values: Values

  constructor(private readonly store: Store) {
    this.values = store.read('settings', settingsSchema) ?? { calendars: [] }
  }

  update(patch: Partial<Values>): void {
    const values = { ...this.values, ...patch }
    if (JSON.stringify(values) !== JSON.stringify(this.values)) this.store.write('settings', values)
    this.values = values
  }
}
