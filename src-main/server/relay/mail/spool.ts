/**
 * A relay's letters on its disk, a file for each. One that is done with keeps only what is needed to drop a repeat, to
 * count toward the caps and to tell its organiser. This is a stored format.
 */
import { mkdirSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import * as z from 'zod'
import { jsonFrame, parseFrame } from '../../../network/json-frames.ts'
import { letterSchema } from '../../../network/mail.ts'
import { createAtomically, removeIfPossible } from '../../../store/atomic.ts'

const spooledSchema = z.strictObject({
  /** The board's id. */
  plan: z.string(),
  /** A hash of the address. */
  recipient: z.string(),
  at: z.number(),
  /** Its place in the queue. */
  order: z.int(),
  state: z.enum(['queued', 'sent', 'refused']),
  why: z.string().optional(),
  letter: letterSchema.optional(),
})
export type Spooled = z.output<typeof spooledSchema>

const NAME = /^([0-9a-f]{32})\.(queued|sent|refused)$/

export class Spool {
  /** By key, in order. */
  readonly entries = new Map<string, Spooled>()
  /** Those of them that wait. The others can be hundreds of thousands, too many to go through for each letter. */
  readonly queued = new Map<string, Spooled>()
  private lastOrder = 0

  constructor(
    private readonly folder: string,
    warn: (message: string) => void,
  ) {
    mkdirSync(folder, { recursive: true, mode: 0o700 })
    const found: [string, Spooled][] = []
    for (const name of readdirSync(folder)) {
      const [, key] = NAME.exec(name) ?? []
      const spooled = key && parseFrame(spooledSchema, readFileSync(join(folder, name)))
      if (spooled) found.push([key, spooled])
      else if (key) warn(`The stored letter ${name} cannot be read. It is left as it is`)
      else if (name.endsWith('.draft')) removeIfPossible(join(folder, name))
    }
    // A crash can leave a letter both queued and done with.
    for (const [key, spooled] of found.sort(([, a], [, b]) => a.order - b.order))
      if (this.entries.has(key) && spooled.state === 'queued') removeIfPossible(this.pathOf(key, 'queued'))
      else this.hold(key, spooled)
  }

  /** Throws the system's error, and then does not have it. */
  add(key: string, unplaced: Omit<Spooled, 'order'>): Spooled {
    const spooled = { ...unplaced, order: this.lastOrder + 1 }
    createAtomically(this.pathOf(key, spooled.state), jsonFrame(spooled))
    this.hold(key, spooled)
    return spooled
  }

  /** Throws the system's error, and then knows the outcome until the relay stops. */
  finish(key: string, spooled: Spooled, outcome: Pick<Spooled, 'state' | 'why'>): void {
    const done = { ...spooled, ...outcome, letter: undefined }
    this.entries.set(key, done)
    this.queued.delete(key)
    createAtomically(this.pathOf(key, done.state), jsonFrame(done))
    removeIfPossible(this.pathOf(key, 'queued'))
  }

  forgetDoneBefore(instant: number): void {
    for (const [key, { state, at }] of this.entries) {
      if (at >= instant) return
      if (state === 'queued') continue
      this.entries.delete(key)
      removeIfPossible(this.pathOf(key, state))
    }
  }

  private hold(key: string, spooled: Spooled): void {
    if (this.queued.delete(key)) removeIfPossible(this.pathOf(key, 'queued'))
    this.entries.set(key, spooled)
    if (spooled.state === 'queued') this.queued.set(key, spooled)
    this.lastOrder = Math.max(this.lastOrder, spooled.order)
  }

  private pathOf(key: string, state: Spooled['state']): string {
    return join(this.folder, `${key}.${state}`)
  }
}
