/**
 * Main process: follows the engine, with or without a window. It notifies, keeps the tray's menu, and quits
 * once there is no window and nothing to run for. shared/words/news.ts decides what counts.
 */
import { app, powerMonitor, type BrowserWindow } from 'electron'
import type { Api, EngineEvent } from '../../../shared/api/api.ts'
import { news, pending, type Pending } from '../../../shared/words/news.ts'
import type { PlanView } from '../../../shared/api/views.ts'
import type { EngineProcess } from './engine-process.ts'
import { explainTray, isExplained } from './first-close.ts'
import type { LoginItem } from './login-item.ts'
import { Notifications } from './notifications.ts'
import { reloadProxySettings } from './proxy.ts'
import { AppTray, type Line } from './tray.ts'
import type { AppWindow } from './window.ts'

/** An engine that is lost twice in this time is left for the user to start. */
const RESTART_EVERY_MS = 60_000
/** A timer set for longer fires at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1

export class Background {
  private readonly tray: AppTray
  private readonly notifications: Notifications
  private plans = new Map<string, PlanView>()
  /** News since the window closed, by plan. It keeps the app running, so that a click on it leads somewhere. */
  private readonly unread = new Map<string | undefined, Line>()
  private api?: Api
  /** While the engine starts or works on a command, it may yet find a reason to run. */
  private busy = true
  private restarted = -Infinity
  /** An app that was started into the tray stays there. */
  private hadWindow = false
  private quitting = false
  private lapse?: NodeJS.Timeout

  constructor(
    private readonly window: AppWindow,
    private readonly engine: EngineProcess,
    private readonly login: LoginItem | undefined,
    private readonly now: () => number,
  ) {
    this.tray = new AppTray(window, login)
    this.notifications = new Notifications(window, this.tray)
    window.on('opened', (native) => this.opened(native))
    engine.on('ready', (api, plans) => this.ready(api, plans))
    engine.on('busy', (busy) => {
      this.busy = busy
      this.update()
    })
    engine.on('failed', (reason) => this.stopped(reason))
    engine.on('lost', (reason) => this.lost(reason))
    powerMonitor.on('resume', () => void this.wake())
    app.on('before-quit', () => (this.quitting = true))
    app.on('will-quit', () => this.tray.hide())
    // Without a listener, Electron quits.
    app.on('window-all-closed', () => this.update())
  }

  start(): void {
    this.busy = true
    // A failure comes as an event.
    this.engine.open().catch(() => undefined)
    this.update()
  }

  private ready(api: Api, plans: PlanView[]): void {
    this.api = api
    this.busy = false
    this.plans = new Map(plans.map((plan) => [plan.id, plan]))
    api.subscribe((event) => this.follow(event))
    this.update()
  }

  private follow(event: EngineEvent): void {
    if (event.type === 'home') return
    if (event.type === 'deleted') {
      this.plans.delete(event.id)
      this.unread.delete(event.id)
      this.notifications.withdraw(event.id)
      return this.update()
    }
    const { plan } = event
    const before = this.plans.get(plan.id)
    this.plans.set(plan.id, plan)
    const text = before && news(before, plan)
    if (text && (plan.phase === 'done' || !this.window.native?.isFocused()))
      this.announce({ id: plan.id, title: plan.title, text })
    this.update()
  }

  private announce(line: Line): void {
    if (!this.window.native) this.unread.set(line.id, line)
    this.notifications.show(line.id, line.title, line.text)
  }

  private lost(reason: string): void {
    this.api = undefined
    // A window offers to start it again.
    if (this.window.native || performance.now() - this.restarted < RESTART_EVERY_MS)
      return this.stopped(reason)
    this.restarted = performance.now()
    this.start()
  }

  private stopped(reason: string): void {
    this.busy = false
    this.plans.clear()
    if (!this.window.native) this.announce({ title: 'Tacit has stopped', text: reason })
    this.update()
  }

  private async wake(): Promise<void> {
    await reloadProxySettings().catch(() => undefined)
    await this.api?.call('wake', {}).catch(() => undefined)
    this.update()
  }

  private opened(native: BrowserWindow): void {
    let explaining = false
    this.hadWindow = true
    this.unread.clear()
    native.on('close', (event) => {
      const plans = this.pending()
      if (this.quitting || plans.length === 0 || isExplained()) return
      event.preventDefault()
      if (!explaining) void explainTray(native, plans, this.login)
      explaining = true
    })
    this.update()
  }

  private pending(): Pending[] {
    const now = this.now()
    return [...this.plans.values()]
      .flatMap((plan) => pending(plan, now) ?? [])
      .sort((a, b) => Number(b.needed) - Number(a.needed))
  }

  private update(): void {
    if (this.quitting) return
    const plans = this.pending()
    const lines = [...this.unread.values(), ...plans.filter(({ id }) => !this.unread.has(id))]
    clearTimeout(this.lapse)
    const next = Math.min(...plans.map(({ until }) => until ?? Infinity)) - this.now()
    if (next < Infinity) this.lapse = setTimeout(() => this.update(), Math.min(next, LONGEST_TIMER_MS))

    if (lines.length > 0 || !this.hadWindow) return this.tray.show(lines)
    this.tray.hide()
    // A Mac app outlives its window.
    if (!this.window.native && process.platform !== 'darwin' && !this.busy) app.quit()
  }
}
