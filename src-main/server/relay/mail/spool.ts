/**
 * A relay's letters on its disk, a file for each. One that is done with keeps only what is needed to drop a repeat, to
 * count toward the caps and to tell its organiser. This is a stored format.
 */
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync } from 'node:fs'
import { join } from 'node:path'
import * as z from 'zod'
import type { TimeBounds } from '../../../../shared/time/readings.ts'
import { jsonFrame, parseFrame } from '../../../network/json-frames.ts'
import { letterSchema } from '../../../network/mail.ts'
import { createAtomically, DRAFT, removeIfPossible, writeAtomically } from '../../../store/atomic.ts'
import { WriteProbe } from '../../write-probe.ts'

const stateSchema = z.enum(['queued', 'sent', 'refused'])
const spooledSchema = z.strictObject({
  /** The board's id. */
  plan: z.string(),
  /** A hash of the address. */
  recipient: z.string(),
  at: z.number(),
  /** Its position in the queue. */
  order: z.int(),
  state: stateSchema,
  why: z.string().optional(),
  letter: letterSchema.optional(),
  /** It is remembered from then on, or without this from `at`. */
  doneAt: z.number().optional(),
})
export type Spooled = z.output<typeof spooledSchema>

const NAME = /^([0-9a-f]{32})\.(queued|sent|refused)$/

export class Spool {
  /** By key, in order. */
  readonly entries = new Map<string, Spooled>()
  /** Those of them that wait. The others can be hundreds of thousands, too many to go through for each letter. */
  readonly queued = new Map<string, Spooled>()
  /** Those that are done with, and whose files are still to be written as that. */
  private readonly unwritten = new Map<string, Spooled>()
  readonly probe: WriteProbe
  private lastOrder = 0

  constructor(
    private readonly folder: string,
    warn: (message: string) => void,
  ) {
    mkdirSync(folder, { recursive: true, mode: 0o700 })
    this.probe = new WriteProbe(folder)
    const found: [string, Spooled][] = []
    for (const name of readdirSync(folder)) {
      const [, key, state] = NAME.exec(name) ?? []
      const spooled = key && parseFrame(spooledSchema, readFileSync(join(folder, name)))
      if (spooled) found.push([key, { ...spooled, state: stateSchema.parse(state) }])
      else if (key) warn(`The stored letter ${name} cannot be read. It is left as it is`)
      else if (name.endsWith(DRAFT)) removeIfPossible(join(folder, name))
    }
    // A crash or a restore can leave a letter both queued and done with.
    for (const [key, spooled] of found.sort(([, a], [, b]) => a.order - b.order))
      if (this.entries.has(key) && spooled.state === 'queued') removeIfPossible(this.pathOf(key, 'queued'))
      else this.hold(key, spooled)
  }

  /** Throws the system's error, and then does not have it. */
  add(key: string, unordered: Omit<Spooled, 'order'>): Spooled {
    const spooled = { ...unordered, order: this.lastOrder + 1 }
    const bytes = jsonFrame(spooled)
    try {
      createAtomically(this.pathOf(key, 'queued'), bytes)
    } catch (error) {
      this.probe.failed(bytes.length)
      throw error
    }
    this.hold(key, spooled)
    return spooled
  }

  /** It is in memory until `flush`. */
  finish(key: string, done: Spooled): void {
    const kept = { ...done, letter: undefined }
    this.entries.set(key, kept)
    this.queued.delete(key)
    this.unwritten.set(key, kept)
  }

  /** Returns whether every outcome is on disk. A file's name says its state, and renaming needs no room. */
  flush(): boolean {
    for (const [key, done] of this.unwritten) {
      const [queued, path] = [this.pathOf(key, 'queued'), this.pathOf(key, done.state)]
      try {
        if (existsSync(queued)) renameSync(queued, path)
        writeAtomically(path, jsonFrame(done))
        this.unwritten.delete(key)
      } catch {
        // It stays unwritten.
      }
    }
    return this.unwritten.size === 0
  }

  /** One that was done with while the clock was ahead is remembered from now on, and not from that time. */
  forgetAfter(ms: number, { earliest, latest }: TimeBounds): void {
    if (earliest === -Infinity) return
    for (const [key, spooled] of this.entries) {
      const { state, at, doneAt = at } = spooled
      if (state === 'queued') continue
      if (doneAt > latest) this.finish(key, { ...spooled, doneAt: latest })
      else if (doneAt + ms < earliest) this.forget(key, state)
    }
  }

  private forget(key: string, state: Spooled['state']): void {
    this.entries.delete(key)
    this.unwritten.delete(key)
    removeIfPossible(this.pathOf(key, state))
  }

  private hold(key: string, spooled: Spooled): void {
    if (this.queued.delete(key)) removeIfPossible(this.pathOf(key, 'queued'))
    this.entries.set(key, spooled)
    if (spooled.state === 'queued') this.queued.set(key, spooled)
    else if (spooled.letter) this.finish(key, spooled)
    this.lastOrder = Math.max(this.lastOrder, spooled.order)
  }

  private pathOf(key: string, state: Spooled['state']): string {
    return join(this.folder, `${key}.${state}`)
  }
}
