/** One calendar, wherever it is, and what was last learned of it. Nothing with a title in it is stored. */
import { z } from 'zod'
import { messageOf } from '../../../shared/errors.ts'
import { DAY, MINUTE } from '../../../shared/time.ts'
import {
  atOnce,
  inSlices,
  loadCalendar,
  openFile,
  type Remote,
  stripInSteps,
  type Work,
  WebError,
} from '../../calendar/index.ts'
import type { Store } from '../../store/store.ts'

export interface Contents {
  /** As it is now or, after a failure, the last good copy. */
  bytes?: Uint8Array
  /** Why it could not be read now, as a clause. */
  cause?: string
  /** Of the last good copy, after a failure. */
  age?: number
}

export interface Source {
  /** With `fresh` false, a calendar on the web is as it was last fetched. Never rejects. */
  contents(fresh: boolean): Promise<Contents>
}

/** A stored format: extend it only compatibly. */
const copySchema = z.strictObject({ text: z.string(), readAt: z.number().optional() })

/** A last good copy stands in for so long. After that, the calendar's times count as unknown. */
export const USABLE_AGE = DAY
/** An unchanged copy is stored again this seldom, so after a restart its age may be overstated by as much. */
const RESTAMP = 30 * MINUTE
/** Making the copy takes about half as long as reading, so it waits until whoever asked has their answer. */
const SAVE_DELAY = 2000

export function fileSource(path: string): Source {
  return {
    contents: () =>
      loadCalendar(path).then(
        (bytes) => ({ bytes }),
        (error) => ({ cause: messageOf(error) }),
      ),
  }
}

export function copySource(store: Store, id: string): Source {
  return {
    contents: async () => {
      const copy = store.read(`calendar-${id}`, copySchema)
      return copy ? { bytes: Buffer.from(copy.text) } : { cause: 'its stored copy is gone' }
    },
  }
}

export class WebSource implements Source {
  /** With titles, unless it came from the store. */
  private good?: { bytes: Uint8Array; readAt: number }
  private stored?: { bytes: Uint8Array; text: string; readAt: number }
  private saving?: NodeJS.Timeout
  private cause?: string
  private notBefore = 0
  private latest?: Promise<Contents>
  private queued = false
  private dropped = false

  constructor(
    readonly remote: Remote,
    private readonly id: string,
    private readonly setup: { store: Store; now(): number },
  ) {
    const { text, readAt } = setup.store.read(`calendar-${id}`, copySchema) ?? {}
    if (text !== undefined && readAt !== undefined) this.good = { bytes: Buffer.from(text), readAt }
  }

  get readAt(): number | undefined {
    return this.good?.readAt
  }

  contents(fresh: boolean): Promise<Contents> {
    if (this.latest && (!fresh || this.queued)) return this.latest
    // A fetch that is under way may have begun before a change, so another follows it. All who ask until then share it.
    this.queued = true
    return (this.latest = Promise.resolve(this.latest).then(() => this.attempt()))
  }

  /** Throws InputError with the cause. */
  async fetch(): Promise<void> {
    const bytes = await this.remote.read()
    // One that is past a limit must not replace the last good copy.
    if (bytes !== this.good?.bytes) await inSlices(openFile('what was sent', bytes))
    this.good = { bytes, readAt: this.setup.now() }
    if (!this.dropped) this.saving ??= setTimeout(() => void inSlices(this.save()), SAVE_DELAY).unref()
  }

  /** Stores the copy now, if that is still to be done. */
  flush(): void {
    if (this.saving) atOnce(this.save())
  }

  /** Nothing more is stored, not even by a fetch that is under way. */
  drop(): void {
    this.dropped = true
    this.saving = void clearTimeout(this.saving)
  }

  private *save(): Work<void> {
    const { good, stored } = this
    try {
      if (!good) return
      const text = good.bytes === stored?.bytes ? stored.text : yield* stripInSteps('the copy', good.bytes)
      const unchanged = text === stored?.text && good.readAt - stored.readAt < RESTAMP
      if (this.dropped || unchanged) return
      this.setup.store.write(`calendar-${this.id}`, { text, readAt: good.readAt })
      this.stored = { ...good, text }
    } catch {
      // The calendar itself was read well. A full disk only means that an older copy stands in after a restart.
    } finally {
      this.saving = void clearTimeout(this.saving)
    }
  }

  private async attempt(): Promise<Contents> {
    this.queued = false
    try {
      if (this.setup.now() >= this.notBefore) {
        await this.fetch()
        this.cause = undefined
      }
    } catch (error) {
      this.cause = messageOf(error)
      if (error instanceof WebError && error.wait) this.notBefore = this.setup.now() + error.wait
    }
    const { good, cause } = this
    return {
      bytes: good?.bytes,
      cause,
      age: good && cause ? Math.max(this.setup.now() - good.readAt, 0) : undefined,
    }
  }
}

/** As in "3 hours". */
export function ageText(age: number): string {
  const minutes = Math.floor(age / MINUTE)
  if (minutes < 1) return 'less than a minute'
  const [size, unit] = minutes < 120 ? [1, 'minute'] : minutes < 2880 ? [60, 'hour'] : [1440, 'day']
  const count = Math.floor(minutes / size)
  return `${count} ${unit}${count === 1 ? '' : 's'}`
}
