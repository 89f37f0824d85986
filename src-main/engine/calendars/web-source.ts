/** A calendar on the web, with its last good copy. Nothing with a title in it is stored. */
import { messageOf } from '../../../shared/errors.ts'
import { MINUTE } from '../../../shared/time/time.ts'
import {
  atOnce,
  inSlices,
  openFile,
  type Remote,
  stripInSteps,
  type Work,
  WebError,
} from '../../calendar/index.ts'
import type { Store } from '../../store/store.ts'
import { copySchema, type Contents, type Source } from './source.ts'

/** An unchanged copy is stored again this seldom, so after a restart its age may be overstated by as much. */
const RESTAMP = 30 * MINUTE
/** Making the copy takes about half as long as reading, so it waits until whoever asked has their answer. */
const SAVE_DELAY = 2000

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
    this.latest = Promise.resolve(this.latest).then(() => this.attempt())
    return this.latest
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
    this.cancelSave()
  }

  private cancelSave(): void {
    clearTimeout(this.saving)
    this.saving = undefined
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
      this.cancelSave()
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
      warnings: this.remote.warnings,
      cause,
      age: good && cause ? Math.max(this.setup.now() - good.readAt, 0) : undefined,
    }
  }
}
