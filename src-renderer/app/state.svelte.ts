/** The interface's one copy of what the engine shows, and which screen is open. */
import { createContext } from 'svelte'
import { createSubscriber } from 'svelte/reactivity'
import type { Api, Command, EngineEvent, Payload, Snapshot } from '../../shared/api/api.ts'
import { messageOf } from '../../shared/errors.ts'
import type { Plan } from '../../shared/plan/plan.ts'
import type { Host, InPage, Shell } from '../../shared/api/shell.ts'
import { machineZone, MINUTE } from '../../shared/time/time.ts'
import type { HomeView, PlanView, Profile } from '../../shared/api/views.ts'
import type { PageName } from '../help/pages.ts'

export type Target = { invitation: string } | { nearby: string }

export type Route =
  | { screen: 'home' }
  /** `setup` is a relay's setup link, to be looked at before it is used. Empty, it asks for one. */
  | { screen: 'settings'; setup?: string }
  | { screen: 'help'; page: PageName }
  | { screen: 'join'; target?: Target }
  /** With `id`, it changes that plan. */
  | { screen: 'editor'; source?: Plan; id?: string }
  | { screen: 'plan'; id: string }

export interface Question {
  title: string
  body: string
  lines?: string[]
  action: string
  danger?: boolean
}

const everyMinute = createSubscriber((update) => {
  const timer = setInterval(update, MINUTE)
  return () => clearInterval(timer)
})

export class App {
  readonly api: Api
  readonly shell: Shell
  readonly page?: InPage
  home: HomeView
  plans: PlanView[]
  route = $state.raw<Route>({ screen: 'home' })
  toast = $state.raw<{ text: string; failed: boolean }>()
  question = $state.raw<Question & { answer: (yes: boolean) => void }>()

  private constructor({ api, shell, page }: Host, { home, plans }: Snapshot) {
    this.api = api
    this.shell = shell
    this.page = page
    this.home = $state.raw(home)
    this.plans = $state.raw(plans)
  }

  static async start(host: Host): Promise<App> {
    const early: EngineEvent[] = []
    const unsubscribe = host.api.subscribe((event) => early.push(event))
    const app = new App(host, await host.api.call('snapshot', {}))
    unsubscribe()
    host.api.subscribe((event) => app.apply(event))
    for (const event of early) app.apply(event)
    return app
  }

  private apply(event: EngineEvent): void {
    if (event.type === 'home') this.home = event.home
    else if (event.type === 'deleted') this.plans = this.plans.filter(({ id }) => id !== event.id)
    else this.update(event.plan)
  }

  private update(view: PlanView): void {
    const before = this.plan(view.id)
    this.plans = before ? this.plans.map((each) => (each === before ? view : each)) : [...this.plans, view]
  }

  get zone(): string {
    return this.home.profile?.zone ?? machineZone()
  }

  /** The engine's present. What shows it is redrawn once a minute. */
  get now(): number {
    everyMinute()
    return Date.now() + this.home.clockOffset
  }

  plan(id: string): PlanView | undefined {
    return this.plans.find((view) => view.id === id)
  }

  /** Opens a plan from a reply, which may be ahead of its event or behind a later one. */
  show(view: PlanView): void {
    if (!this.plan(view.id)) this.update(view)
    this.route = { screen: 'plan', id: view.id }
  }

  say(text: string): void {
    this.toast = { text, failed: false }
  }

  /** Runs what the user asked for, and tells them if it fails. */
  async attempt(work: () => Promise<unknown>): Promise<boolean> {
    if (this.toast?.failed) this.toast = undefined
    try {
      await work()
      return true
    } catch (error) {
      this.toast = { text: messageOf(error), failed: true }
      return false
    }
  }

  /** A command that has no reply, as an attempt. */
  send<C extends Command>(command: C, payload: Payload<C>): Promise<boolean> {
    return this.attempt(() => this.api.call(command, payload))
  }

  confirm(question: Question): Promise<boolean> {
    return new Promise((answer) => (this.question = { ...question, answer }))
  }

  /** Keeps these for later plans. */
  async remember(change: Partial<Profile>): Promise<boolean> {
    const { profile } = this.home
    return profile !== undefined && this.send('setProfile', { ...profile, ...change })
  }
}

export const [getApp, setApp] = createContext<App>()
