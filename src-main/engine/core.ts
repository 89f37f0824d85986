/** The API's commands, over a store and a network that are already open. */
import type * as z from 'zod'
import {
  commands,
  type Api,
  type Command,
  type EngineEvent,
  type Payload,
  type Reply,
} from '../../shared/api/api.ts'
import { checked } from '../../shared/checked.ts'
import { withoutMail, type OwnRelay, type RelayAccess } from '../../shared/api/routes.ts'
import { InputError } from '../../shared/errors.ts'
import type { HomeView, PlanView } from '../../shared/api/views.ts'
import { checkRelayAddress } from '../network/address.ts'
import type { Discovery, Network } from '../network/network.ts'
import { trusteeAccessOf } from '../network/trustees.ts'
import { personId } from '../session/rules/names.ts'
import { organiserState } from '../session/rules/organiser/hosting.ts'
import { agreementsOf } from '../session/rules/outcomes.ts'
import { leave } from '../session/rules/seating.ts'
import type { Environment, Session } from '../session/shell/session.ts'
import type { Timing } from '../session/rules/timing.ts'
import { shownResult, viewOf } from '../session/view/plan.ts'
import type { Store } from '../store/store.ts'
import { Answering } from './answering.ts'
import { clashes } from './bookings.ts'
import { Calendars, type CalendarsSetup, type PlanFacts } from './calendars/index.ts'
import type { Connection } from './connection.ts'
import { Events } from './events.ts'
import { Freshness } from './freshness.ts'
import { hostingHandlers, type HostingHandlers } from './hosting.ts'
import { Joining, type SeatRequest } from './joining.ts'
import type { Mail, MailSetup } from './mail/index.ts'
import { Plans } from './plans.ts'
import type { Settings } from './settings.ts'
import { Trustees, whyNotEntrusted } from './trustees.ts'

export interface Parts {
  identity: Uint8Array
  store: Store
  settings: Settings
  network: Network
  discovery?: Discovery
  relays: OwnRelay[]
  trustees?: string[]
  checkTrustee?: Environment['checkTrustee']
  connection: Pick<Connection, 'handlers' | 'view' | 'onChange'>
  timing: Timing
  now(): number
  liveCalendars?: CalendarsSetup['liveCalendars']
  neverHolds?: Environment['neverHolds']
  /** Absent in a guest's page. */
  startMail?(setup: MailSetup): Mail
}

type Handlers = {
  [C in Command]: (
    payload: z.output<(typeof commands)[C]>,
  ) => Reply<C> extends undefined ? unknown : Reply<C> | Promise<Reply<C>>
}

export function needsApp(): never {
  throw new InputError('That needs the desktop app.')
}

export class Core implements Api {
  private readonly events = new Events()
  private readonly plans: Plans
  private readonly calendars: Calendars
  private readonly answering: Answering
  private readonly freshness: Freshness
  private readonly joining: Joining
  private readonly trustees: Trustees
  private readonly mail: Mail | undefined
  private readonly handlers: Handlers
  /** This app's addresses and the relays that it holds a place at, when they were last looked at. */
  private reach = ''
  private closing: Promise<void> | undefined

  constructor(private readonly parts: Parts) {
    const { store, settings, network, discovery } = parts
    this.plans = new Plans({
      ...parts,
      ownRelays: () => this.ownRelays(),
      changed: (id) => {
        const session = this.plans.find(id)
        if (session) this.mail?.review(session)
        this.planChanged(id)
      },
      review: (session) => this.freshness.review(session),
      booked: (state) => {
        store.notices.push(...clashes(state, this.plans.besides(state.id)))
        this.calendarsChanged()
      },
    })
    this.calendars = new Calendars({
      ...parts,
      plans: () => this.plans.all().map((session) => this.facts(session)),
      changed: () => this.calendarsChanged(),
    })
    this.answering = new Answering(this.calendars, settings)
    this.freshness = new Freshness(this.plans, this.calendars, this.answering, settings)
    this.joining = new Joining(this.plans, parts)
    this.trustees = new Trustees({ ...parts, ownRelays: () => this.ownRelays() })
    this.mail = parts.startMail?.({
      ...parts,
      plans: this.plans,
      ownRelays: () => this.configuredRelays(),
      view: (session) => this.view(session),
      changed: (id) => this.planChanged(id),
    })
    this.handlers = {
      ...this.ownHandlers(),
      ...this.calendars.handlers,
      ...parts.connection.handlers,
      ...(this.mail?.handlers ?? { setMail: needsApp, sendMail: needsApp, exportInvitations: needsApp }),
      ...hostingHandlers(this.plans, this.answering, this.trustees),
    }
    parts.connection.onChange(() => this.homeChanged())
    discovery?.onChange(() => this.homeChanged())
    network.onChange(() => this.reachChanged())
    void this.plans.wiring.update()
    this.freshness.outdateAll()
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
    return (this.closing ??= Promise.allSettled([discovery?.stop(), network.stop()]).then(() =>
      store.close(),
    ))
  }

  private ownHandlers(): Omit<
    Handlers,
    keyof (Calendars['handlers'] & Connection['handlers'] & Mail['handlers'] & HostingHandlers)
  > {
    const { plans, answering, joining, freshness, trustees } = this
    const { store, settings, network, now } = this.parts
    const requestOf = ({
      as,
      name,
      organization,
      newDevice,
    }: Omit<Payload<'chooseSeat'>, 'id'>): SeatRequest => {
      const { profile } = settings.values
      return {
        as,
        name: name ?? profile?.name,
        organization: organization ?? profile?.organization,
        newDevice,
      }
    }
    return {
      snapshot: () => ({ home: this.home(), plans: plans.all().map((session) => this.view(session)) }),
      setProfile: (profile) => {
        if (profile.relay) checkRelayAddress(profile.relay.address)
        if (profile.trustee) trusteeAccessOf(profile.trustee)
        settings.update({ profile })
        void plans.wiring.update()
        freshness.outdateAll()
        this.reachChanged()
      },
      dismissNotices: () => {
        store.notices.length = 0
        this.homeChanged()
      },
      wake: () => {
        network.wake()
        for (const { access } of plans.all()) access.hurry()
        this.reachChanged()
        void this.calendars.refresh()
      },

      findTrustee: ({ link }) => trustees.find(link),
      createPlan: async ({ plan, as, trustees: links = this.parts.trustees ?? [], mail, ...hosting }) => {
        const mailAccess = mail ? (this.mail ?? needsApp()).access() : undefined
        const chosen = await trustees.choose(links, plan)
        const here = { self: network.id, relays: this.ownRelays(), now: now() }
        const session = plans.add({ ...organiserState(plan, as, here, hosting, chosen), mailAccess })
        // An invitation that names a relay is of use only once the relay knows this peer, and has the board.
        await plans.wiring.update()
        if (network.relays().some(({ state }) => state === 'ready')) await session.quiet()
        // Every Send is final only if the trustees' keys are on the board before there is an invitation.
        const trouble = whyNotEntrusted(session)
        if (trouble) {
          await this.deletePlan(session.state.id)
          throw new Error(trouble)
        }
        return this.view(session)
      },
      preview: (target) => joining.preview(target),
      join: async (request) =>
        this.view(await joining.join(request.target, requestOf(request), request.keep)),
      openInvitation: async (target) => this.view(await joining.open(target)),
      chooseSeat: (request) => joining.choose(plans.get(request.id), requestOf(request)),

      setPreferences: ({ id, preferences }) => {
        answering.setPreferences(plans.get(id), preferences)
        // The same preferences can give other answers now, if a calendar has changed.
        freshness.outdate(plans.get(id))
      },
      setOpenPlace: ({ id, take }) => answering.setOpenPlace(plans.get(id), take),
      setMailChoice: ({ id, ...choice }) => answering.setMailChoice(plans.get(id), choice),
      accept: ({ id, terms, hold }) => answering.send(plans.get(id), terms, hold),
      withdraw: ({ id, meeting }) => answering.withdraw(plans.get(id), meeting),
      decline: ({ id }) => answering.decline(plans.get(id)),
      relent: ({ id }) => answering.relent(plans.get(id)),
      sync: async ({ id }) => {
        await plans.get(id).quiet()
        await Promise.all([this.calendars.settled(), this.mail?.settled(id)])
      },
      stop: ({ id }) => plans.get(id).stop(),
      leave: ({ id, retry }) => plans.get(id).update(leave(plans.get(id).state, retry)),
      deletePlan: ({ id }) => this.deletePlan(id),
    }
  }

  private async deletePlan(id: string): Promise<void> {
    await this.plans.delete(id)
    this.calendars.plansChanged()
    this.mail?.tidy(id)
    this.events.post(id, () => ({ type: 'deleted', id }))
  }

  /** Sessions never see the secret for mail, so none can put it into an invitation. */
  private ownRelays(): RelayAccess[] {
    return this.configuredRelays().map(withoutMail)
  }

  private configuredRelays(): OwnRelay[] {
    const relay = this.parts.settings.values.profile?.relay
    return [...this.parts.relays, ...(relay ? [relay] : [])]
  }

  private facts(session: Session): PlanFacts {
    const { state } = session
    const { overview } = session.look()
    const agreed = agreementsOf(state).at(-1)
    return {
      id: state.id,
      plan: overview?.shown,
      me: personId(state.names, state.me),
      preferences: state.preferences ?? this.answering.defaults(),
      agreed: agreed && { sequence: agreed.number, meetings: shownResult(agreed, state, overview).meetings },
      pending: !state.closed && overview?.send !== undefined && !overview.current,
    }
  }

  private view(session: Session): PlanView {
    const reach =
      session.state.role === 'organiser'
        ? this.plans.wiring.invitationReach(session.state)
        : { addresses: [], relays: [] }
    return viewOf(session.snapshot(), {
      ...reach,
      defaults: this.answering.defaults,
      warnings: this.freshness.warningsOf(session),
      letters: this.mail?.lettersOf(session),
    })
  }

  private home(): HomeView {
    const { store, settings, network, discovery, now } = this.parts
    const isNew = (id: string): boolean =>
      !this.plans.find(id) || this.plans.get(id).state.closed !== undefined
    const sightings =
      discovery?.sightings().filter(({ plan, peer }) => peer !== network.id && isNew(plan)) ?? []
    return {
      profile: settings.values.profile,
      calendars: this.calendars.list(),
      nearby: sightings.map(({ plan, title, organiser }) => ({ id: plan, title, organiser })),
      discovery: discovery !== undefined,
      addresses: network.addresses(),
      relays: network.relays(),
      trustees: this.trustees.offered(),
      mail: this.configuredRelays().some(({ mail }) => mail),
      connection: this.parts.connection.view(),
      encrypted: store.encrypted,
      clockOffset: Math.round((now() - Date.now()) / 1000) * 1000,
      notices: [...store.notices],
    }
  }

  private homeChanged(): void {
    this.events.post('home', () => ({ type: 'home', home: this.home() }))
  }

  private calendarsChanged(): void {
    this.freshness.outdateAll()
    this.homeChanged()
  }

  private planChanged(id: string): void {
    this.calendars.plansChanged()
    this.events.post(id, () => {
      const session = this.plans.find(id)
      return session && { type: 'plan', plan: this.view(session) }
    })
  }

  private reachChanged(): void {
    const reach = JSON.stringify([
      this.parts.network.addresses(),
      this.parts.network.relays().filter(({ state }) => state === 'ready'),
    ])
    for (const session of this.plans.all()) {
      if (reach !== this.reach) session.access.hurry()
      session.touch()
    }
    if (reach !== this.reach) this.mail?.hurry()
    this.reach = reach
    this.homeChanged()
  }
}
