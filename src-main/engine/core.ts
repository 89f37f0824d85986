/** Puts the engine together over a store and a network that are already open, and passes each change on to whom it concerns. */
import {
  commands,
  type Api,
  type Command,
  type EngineEvent,
  type Payload,
  type Reply,
} from '../../shared/api/api.ts'
import type { RelayAccess } from '../../shared/api/routes.ts'
import type { Profile } from '../../shared/api/views.ts'
import { checked } from '../../shared/checked.ts'
import { InputError } from '../../shared/errors.ts'
import { checkRelayAddress } from '../network/address.ts'
import { trusteeAccessOf } from '../network/trustees.ts'
import { same } from '../session/records/digest.ts'
import { Session } from '../session/shell/session.ts'
import { Answering } from './answering.ts'
import { clashes } from './bookings.ts'
import { Calendars, type PlanFacts } from './calendars/index.ts'
import { planHandlers, type Handlers } from './commands.ts'
import { Events } from './events.ts'
import { Freshness } from './freshness.ts'
import { hostingHandlers } from './hosting.ts'
import type { Mail } from './mail/index.ts'
import { needsApp, ownRelaysOf, relaysForPlans, type Parts } from './parts.ts'
import { Plans } from './plans.ts'
import { Trustees } from './trustees.ts'
import { Views } from './views.ts'

export class Core implements Api {
  private readonly events = new Events()
  private readonly plans: Plans
  private readonly calendars: Calendars
  private readonly freshness: Freshness
  private readonly views: Views
  private readonly mail: Mail | undefined
  private readonly handlers: Handlers
  /** This app's addresses and the relays that are ready for it, when they were last looked at. */
  private reach = ''
  /** What the calendars were last told of the plans that can change. */
  private toldFacts: PlanFacts[] = []
  private closing: Promise<void> | undefined

  constructor(private readonly parts: Parts) {
    const { store, settings, network, discovery, connection } = parts
    const ownRelays = (): RelayAccess[] => relaysForPlans(parts)
    const plans = (this.plans = new Plans({
      ...parts,
      ownRelays,
      review: (session) => this.freshness.review(session),
      summarise: (session) => this.views.summary(session),
      changed: (id) => {
        const plan = plans.peek(id)
        if (plan instanceof Session) this.mail?.review(plan)
        this.planChanged(id)
      },
      anyChanged: () => this.tellCalendars(),
      booked: (state) => {
        store.notices.push(...clashes(state, plans.besides(state.id)))
        this.calendarsChanged()
      },
      deleted: (id) => {
        this.mail?.tidy(id)
        this.events.post(id, () => ({ type: 'deleted', id }))
      },
    }))
    const calendars = (this.calendars = new Calendars({
      ...parts,
      plans: () => plans.all().map((plan) => this.views.facts(plan)),
      changed: () => this.calendarsChanged(),
    }))
    const answering = new Answering(calendars, settings)
    const freshness = (this.freshness = new Freshness(plans, calendars, answering, settings))
    const trustees = new Trustees({ ...parts, ownRelays })
    const mail = (this.mail = parts.startMail?.({
      ...parts,
      plans,
      ownRelays: () => ownRelaysOf(parts),
      view: (session) => this.views.plan(session),
      changed: (id) => this.planChanged(id),
      notify: (notice) => {
        store.notices.push(notice)
        this.homeChanged()
      },
    }))
    const pieces = { plans, calendars, answering, freshness, trustees, mail }
    const views = (this.views = new Views(parts, pieces))
    this.handlers = {
      snapshot: ({ only }) => {
        const shown = plans.all().filter(({ state }) => only?.includes(state.id) ?? true)
        return { home: views.home(), plans: shown.map((plan) => views.plan(plan)) }
      },
      setProfile: (profile) => this.setProfile(profile),
      dismissNotices: () => {
        store.notices.length = 0
        this.homeChanged()
      },
      wake: () => this.wake(),
      ...planHandlers(parts, pieces, views),
      ...hostingHandlers(plans, answering, trustees),
      ...calendars.handlers,
      ...connection.handlers,
      ...(mail?.handlers ?? { setMail: needsApp, sendMail: needsApp, exportInvitations: needsApp }),
    }
    connection.onChange(() => this.homeChanged())
    discovery?.onChange(() => this.homeChanged())
    network.onChange(() => this.reachChanged())
    plans.start()
    freshness.outdateAll()
  }

  async call<C extends Command>(command: C, payload: Payload<C>): Promise<Reply<C>> {
    if (this.closing) throw new Error('Tacit is closing.')
    if (!Object.hasOwn(commands, command)) throw new InputError('There is no such command.')
    const handle = this.handlers[command] as (payload: unknown) => unknown
    const reply = await handle(checked(commands[command], payload))
    // So that a caller has seen the effects of a command by the time that it returns.
    this.events.flush()
    return reply as Reply<C>
  }

  subscribe(listener: (event: EngineEvent) => void): () => void {
    return this.events.subscribe(listener)
  }

  close(): Promise<void> {
    const { network, discovery, store } = this.parts
    this.events.close()
    this.plans.close()
    this.mail?.close()
    this.calendars.close()
    this.closing ??= Promise.allSettled([discovery?.stop(), network.stop()]).then(() => store.close())
    return this.closing
  }

  private setProfile(profile: Profile): void {
    if (profile.relay) checkRelayAddress(profile.relay.address)
    if (profile.trustee) trusteeAccessOf(profile.trustee)
    this.parts.settings.update({ profile })
    void this.plans.wiring.update()
    this.freshness.outdateAll()
    this.reachChanged()
  }

  /** The computer has slept, or its network is back. */
  private wake(): void {
    this.parts.network.wake()
    for (const { access } of this.plans.sessions()) access.hurry()
    this.reachChanged()
    void this.calendars.refresh()
  }

  /** They go through the finished plans too, so they are spared the many changes that are nothing to them. */
  private tellCalendars(): void {
    const facts = this.plans.sessions().map((session) => this.views.facts(session))
    if (same(facts, this.toldFacts)) return
    this.toldFacts = facts
    this.calendars.plansChanged()
  }

  private homeChanged(): void {
    this.events.post('home', () => ({ type: 'home', home: this.views.home() }))
  }

  private calendarsChanged(): void {
    this.freshness.outdateAll()
    this.homeChanged()
  }

  private planChanged(id: string): void {
    this.events.post(id, () => {
      const plan = this.plans.peek(id)
      return plan && { type: 'plan', plan: this.views.plan(plan) }
    })
  }

  private reachChanged(): void {
    const { network } = this.parts
    const reach = JSON.stringify([
      network.addresses(),
      network.relays().filter(({ state }) => state === 'ready'),
    ])
    const isNew = reach !== this.reach
    this.reach = reach
    for (const session of this.plans.sessions()) {
      if (isNew) session.access.hurry()
      session.touch()
    }
    if (isNew) this.mail?.hurry()
    this.homeChanged()
  }
}
