/** What the engine shows of a home and its plans, and what it tells the calendars of them. */
import type { HomeView, PlanView } from '../../shared/api/views.ts'
import { memoize } from '../../shared/memoize.ts'
import type { OrganiserState } from '../session/model/state.ts'
import { same } from '../session/records/digest.ts'
import { personId } from '../session/rules/names.ts'
import { agreementsOf } from '../session/rules/outcomes.ts'
import { Session, type Reach } from '../session/shell/session.ts'
import { invitationsOf } from '../session/view/hosting.ts'
import { shownResult, viewOf } from '../session/view/plan.ts'
import type { Answering } from './answering.ts'
import type { Calendars, PlanFacts } from './calendars/index.ts'
import type { FinishedPlan, Summary } from './finished.ts'
import type { Freshness } from './freshness.ts'
import type { Mail } from './mail/index.ts'
import { ownRelaysOf, type Parts } from './parts.ts'
import type { HomePlan, Plans } from './plans.ts'
import type { Trustees } from './trustees.ts'

/** The engine's own pieces, as opposed to the parts that its host supplies. */
export interface Pieces {
  plans: Plans
  calendars: Calendars
  answering: Answering
  freshness: Freshness
  trustees: Trustees
  mail: Mail | undefined
}

/** Each plan's calendars ask for this of every other plan, so it is worked out once for each look at a session. */
const ownAgreementOf = memoize(
  ({ situation, overview }: ReturnType<Session['look']>): PlanFacts['agreed'] => {
    const { state } = situation
    const agreed = agreementsOf(state).at(-1)
    return agreed && { sequence: agreed.number, meetings: shownResult(agreed, state, overview).meetings }
  },
)

type Invitations = ReturnType<typeof invitationsOf>

export class Views {
  /** Of finished plans, which every snapshot shows again. */
  private readonly invitations = new WeakMap<OrganiserState, { reach: Reach; made: Invitations }>()

  constructor(
    private readonly parts: Parts,
    private readonly pieces: Pieces,
  ) {}

  home(): HomeView {
    const { store, settings, network, discovery, connection, now } = this.parts
    const { plans, calendars, trustees } = this.pieces
    const isNew = (id: string): boolean => !plans.has(id) || plans.peek(id)?.state.closed !== undefined
    const sightings =
      discovery?.sightings().filter(({ plan, peer }) => peer !== network.id && isNew(plan)) ?? []
    return {
      profile: settings.values.profile,
      calendars: calendars.list(),
      nearby: sightings.map(({ plan, title, organiser }) => ({ id: plan, title, organiser })),
      discovery: discovery !== undefined,
      addresses: network.addresses(),
      relays: network.relays(),
      trustees: trustees.offered(),
      mail: ownRelaysOf(this.parts).some(({ mail }) => mail),
      connection: connection.view(),
      encrypted: store.encrypted,
      clockOffset: Math.round((now() - Date.now()) / 1000) * 1000,
      notices: [...store.notices],
    }
  }

  plan(plan: HomePlan): PlanView {
    return plan instanceof Session ? this.ofSession(plan) : this.ofFinished(plan)
  }

  summary(session: Session): Summary {
    return { view: this.ofSession(session), agreed: ownAgreementOf(session.look()) }
  }

  facts(plan: HomePlan): PlanFacts {
    const { id, names, me, closed, preferences = this.pieces.answering.defaults() } = plan.state
    const own = { id, me: personId(names, me), preferences }
    if (!(plan instanceof Session))
      return { ...own, plan: plan.view.plan, agreed: plan.agreed, pending: false }
    const { overview } = plan.look()
    return {
      ...own,
      plan: overview?.shown,
      agreed: ownAgreementOf(plan.look()),
      pending: !closed && overview?.send !== undefined && !overview.current,
    }
  }

  private ofSession(session: Session): PlanView {
    const { plans, answering, freshness, mail } = this.pieces
    return viewOf(session.snapshot(), {
      ...plans.wiring.invitationReach(session.state),
      defaults: answering.defaults,
      warnings: freshness.warningsOf(session),
      letters: mail?.lettersOf(session),
    })
  }

  /** Its summary, but for what follows from the profile, the network and the mail as they are now. */
  private ofFinished(finished: FinishedPlan): PlanView {
    const { answering, mail } = this.pieces
    const { state, view } = finished
    const preferences = state.preferences ? view.preferences : answering.defaults()
    if (state.role !== 'organiser' || !view.hosting) return { ...view, preferences }
    const hosting = {
      ...view.hosting,
      ...this.invitationsTo(state),
      mail: { ...view.hosting.mail, letters: mail?.lettersOf(finished) ?? [] },
    }
    return { ...view, preferences, hosting }
  }

  private invitationsTo(state: OrganiserState): Invitations {
    const reach = this.pieces.plans.wiring.invitationReach(state)
    const last = this.invitations.get(state)
    const made = last && same(last.reach, reach) ? last.made : invitationsOf(state, reach)
    this.invitations.set(state, { reach, made })
    return made
  }
}
