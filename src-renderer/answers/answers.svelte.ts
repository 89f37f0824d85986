/** One plan's answers while they are edited. A change shows at once and is saved behind it. */
import { messageOf } from '../../shared/errors.ts'
import type { Preferences } from '../../shared/answers/preferences.ts'
import { machineZone } from '../../shared/time/time.ts'
import type { AvailabilityReply } from '../../shared/api/calendars.ts'
import type { PlanView } from '../../shared/api/views.ts'
import type { App } from '../app/state.svelte.ts'
import { recorded, stepped, type History } from '../grid/history.ts'
import { paintOf, paintedTimes, type Paint } from '../grid/painting.ts'

const NOTHING: AvailabilityReply = {
  busy: [],
  tentative: [],
  agreed: [],
  warnings: [],
  doubts: [],
  missing: [],
  clashes: [],
  blocks: [],
}

export class Answers {
  readonly preferences: Preferences
  readonly zone: string
  readonly paint: Paint
  availability = $state.raw(NOTHING)
  /** Why the calendars could not be read at all. */
  private unreadable = $state<string>()
  /** Edits that the engine has yet to confirm. */
  private unsaved = $state.raw<Preferences>()
  private history = $state.raw<History<Paint>>({ past: [], future: [] })
  private saving = Promise.resolve(true)
  private readings = 0

  constructor(
    private readonly app: App,
    private readonly view: () => PlanView,
  ) {
    // Through its text, so that the engine's echo of an edit redraws nothing.
    const text = $derived(JSON.stringify(this.unsaved ?? view().preferences))
    this.preferences = $derived(JSON.parse(text))
    this.zone = $derived(this.preferences.zone ?? machineZone())
    this.paint = $derived(paintOf(this.preferences.times, this.zone))
  }

  /** A sentence for each calendar whose times are not known. Nothing can be sent until there is none. */
  get missing(): string[] {
    return this.unreadable ? [this.unreadable] : this.availability.missing
  }

  /** What was read, but perhaps not as it was meant. */
  get doubts(): string[] {
    return this.availability.doubts
  }

  change(change: Partial<Preferences>): void {
    // Wall-clock times from a file become instants first, so that a new zone does not move them.
    const preferences = { ...this.preferences, times: paintedTimes(this.paint), zone: this.zone, ...change }
    const { id } = this.view()
    this.unsaved = preferences
    this.saving = this.saving.then(async () => {
      if (this.unsaved !== preferences) return true
      const saved = await this.app.send('setPreferences', { id, preferences })
      if (this.unsaved === preferences) this.unsaved = undefined
      return saved
    })
  }

  /** Changes this plan, and where later plans start. */
  remember(change: Pick<Preferences, 'zone' | 'hours' | 'buffer'>): void {
    this.change(change)
    this.app.remember(change)
  }

  /** False if the last change was refused, of which the user has been told. */
  saved(): Promise<boolean> {
    return this.saving
  }

  repaint(paint: Paint): void {
    if (JSON.stringify(paint) === JSON.stringify(this.paint)) return
    this.history = recorded(this.history, this.paint)
    this.change({ times: paintedTimes(paint) })
  }

  can(way: 'undo' | 'redo'): boolean {
    return stepped(this.history, way, this.paint) !== undefined
  }

  step(way: 'undo' | 'redo'): void {
    const next = stepped(this.history, way, this.paint)
    if (!next) return
    this.history = next[1]
    this.change({ times: paintedTimes(next[0]) })
  }

  /** Reads the calendars afresh. Of readings that overlap, the last one asked for stands. */
  async read({ asLastFetched = false } = {}): Promise<void> {
    const reading = ++this.readings
    try {
      const availability = await this.app.api.call('availability', { id: this.view().id, asLastFetched })
      if (reading !== this.readings) return
      if (JSON.stringify(availability) !== JSON.stringify(this.availability)) this.availability = availability
      this.unreadable = undefined
    } catch (error) {
      if (reading === this.readings) this.unreadable = messageOf(error)
    }
  }
}
