/** From an invitation or a nearby plan to a guest's session. */
import type { Payload } from '../../shared/api/api.ts'
import { listAttempts, mismatchIn, updateAdvice, type Attempt } from '../../shared/api/routes.ts'
import type { Preview } from '../../shared/api/views.ts'
import { quoted } from '../../shared/checked.ts'
import { InputError } from '../../shared/errors.ts'
import { THIS_VERSION } from '../../shared/version.ts'
import { parseInvitation, type Invitation } from '../network/invitation.ts'
import { UnreachableError, type Discovery, type Network } from '../network/network.ts'
import type { Overview } from '../session/model/overview.ts'
import type { GuestState } from '../session/model/state.ts'
import { lastDay } from '../session/rules/ending.ts'
import { guestState, redirected } from '../session/rules/guest.ts'
import { personId } from '../session/rules/names.ts'
import { previewOf, seated } from '../session/rules/seating.ts'
import type { Timing } from '../session/rules/timing.ts'
import { askNearby } from '../session/shell/incoming.ts'
import type { Session } from '../session/shell/session.ts'
import type { Plans } from './plans.ts'

export interface JoiningSetup {
  network: Network
  discovery?: Discovery
  timing: Timing
  now(): number
}

export type SeatRequest = GuestState['seatRequest']

function mustUpdate(attempts: Attempt[]): InputError | undefined {
  const relay = mismatchIn(attempts, 'relay')
  const organiser = mismatchIn(attempts, 'app')
  const advice = organiser ? updateAdvice(organiser, 'The organiser') : relay && updateAdvice(relay)
  return advice ? new InputError(`${advice}. Your invitation stays good. ${THIS_VERSION}`) : undefined
}

/** An InputError where trying again is of no use. */
function whyUnread({ access }: Session): Error {
  const { relays = [], organiser = [] } = access.attempts
  const outdated = mustUpdate([...relays, ...organiser])
  if (outdated) return outdated
  if (access.deniedBy === 'organiser')
    return new InputError(
      'The organiser’s app does not know this invitation. It may have been replaced, or the plan cancelled. Ask for a new one.',
    )
  const attempts = [...relays.filter(({ outcome }) => outcome !== 'not offered'), ...organiser]
  const error = new UnreachableError(attempts)
  const tried = attempts.length > 0 ? ` Tried ${listAttempts(attempts)}.` : ''
  error.message =
    access.deniedBy === 'relay'
      ? `The relay does not know this invitation, and the organiser cannot be reached.${tried} Ask them whether it was replaced.`
      : `The organiser cannot be reached.${tried} Ask them to keep Tacit open or, if you are on different networks, to use a relay.`
  return error
}

export class Joining {
  constructor(
    private readonly plans: Plans,
    private readonly setup: JoiningSetup,
  ) {}

  async preview(target: Payload<'preview'>): Promise<Preview> {
    const invited = await this.invitedPlanOf(target)
    const session = await this.read(invited)
    const { state, overview } = this.readable(session)
    const joined =
      session === this.plans.find(invited.plan) && state.me !== ''
        ? personId(state.names, state.me)
        : undefined
    return { ...previewOf(state, overview, this.setup.now()), joined }
  }

  /** Joining a plan that one is already in carries it on. */
  async join(target: Payload<'preview'>, seatRequest: SeatRequest, keep: boolean): Promise<Session> {
    const invited = await this.invitedPlanOf(target)
    const looked = await this.read(invited)
    const joined = this.joined(invited.plan)
    if (joined && joined.state.me !== '') {
      const me = personId(joined.state.names, joined.state.me)
      if (seatRequest.as !== undefined && seatRequest.as !== me)
        throw new InputError(`You have already joined this plan as ${quoted(me)}.`)
      return joined
    }
    const { situation, overview } = looked.look()
    const kept = !overview && keep && looked.access.deniedBy !== 'organiser'
    if (!overview && !kept) throw whyUnread(looked)
    const asking = { ...(looked.state as GuestState), seatRequest: { ...seatRequest, settled: true } }
    // What was entered before leaving is kept, and so is every count.
    const {
      preferences,
      runs = 0,
      ledger = {},
      prepared,
      decided,
    } = this.plans.find(invited.plan)?.state ?? {}
    const state = {
      ...(overview ? seated(asking, overview, situation) : asking),
      preferences,
      runs,
      ledger,
      prepared,
      decided,
    }
    const session = this.plans.add(state, looked.replica.records())
    if (overview) await session.quiet()
    return session
  }

  async open(target: Payload<'openInvitation'>): Promise<Session> {
    const invited = await this.invitedPlanOf(target)
    const known = this.plans.find(invited.plan)
    if (!known) {
      const state = guestState(invited, this.setup.network.id, this.setup.now())
      return this.plans.add({ ...state, claimsAtSend: true })
    }
    if (known.state.role !== 'guest' || known.ended) return known
    known.update(redirected(known.state, invited))
    void this.lookForNewDates(known, invited)
    return known
  }

  choose(session: Session, seatRequest: SeatRequest): void {
    const { state, overview } = this.readable(session)
    if (state.me !== '') throw new InputError('You have a seat in this plan already.')
    session.update(
      seated(
        { ...state, seatRequest: { ...seatRequest, settled: true } },
        overview,
        session.look().situation,
      ),
    )
  }

  private readable(session: Session): { state: GuestState; overview: Overview } {
    const { state } = session
    const { overview } = session.look()
    if (state.role !== 'guest') throw new InputError('This is your own plan.')
    if (!overview) throw whyUnread(session)
    if (overview.terms.cancelled)
      throw new InputError(`${session.nameOf(state.organiserPeer)} has cancelled this plan.`)
    return { state, overview }
  }

  /** One's own session if there is one, since a keeper serves each identity on one link. Otherwise a visit, which is over. */
  private async read(invited: Invitation): Promise<Session> {
    const joined = this.joined(invited.plan)
    if (joined?.state.role === 'guest') {
      joined.update(redirected(joined.state, invited))
      if (!joined.look().overview) {
        joined.access.hurry()
        await joined.quiet()
      }
      await this.lookForNewDates(joined, invited)
      return joined
    }
    const visit = await this.visit(invited)
    if (visit.look().overview) this.readable(visit)
    return visit
  }

  private async visit(invited: Invitation): Promise<Session> {
    this.plans.wiring.borrow(invited.relays)
    const visit = this.plans.visit(guestState(invited, this.setup.network.id, this.setup.now()))
    await visit.quiet()
    visit.abandon()
    return visit
  }

  /** A session whose plan is over opens no board, so only the link can bring it terms with later dates. */
  private async lookForNewDates(session: Session, invited: Invitation): Promise<void> {
    if (session.state.closed || !session.atRest) return
    const visit = await this.visit(invited)
    if (session.ended || !visit.state.terms || lastDay(visit.state) <= lastDay(session.state)) return
    for (const record of visit.replica.records())
      if (session.replica.add(record)) session.replica.acknowledge(record.id)
    await session.quiet()
  }

  private joined(plan: string): Session | undefined {
    const session = this.plans.find(plan)
    return session && !session.ended && !session.state.closed ? session : undefined
  }

  private async invitedPlanOf(target: Payload<'preview'>): Promise<Invitation> {
    const invited =
      'invitation' in target ? parseInvitation(target.invitation) : await this.sighted(target.nearby)
    const known = this.plans.find(invited.plan)?.state
    if (invited.organiserPeer === this.setup.network.id)
      throw new InputError('This is your own invitation. Send it to the others.')
    // Plan ids are the organiser's to choose, so one could copy another's to overwrite it here.
    if (known && known.organiserPeer !== invited.organiserPeer)
      throw new InputError('This invitation names a plan that you have from another organiser.')
    return invited
  }

  private async sighted(id: string): Promise<Invitation> {
    const { network, discovery, timing } = this.setup
    const sighting = discovery?.sightings().find(({ plan }) => plan === id)
    if (!sighting) throw new InputError('That plan is no longer nearby.')
    const secret = await askNearby(network, timing, sighting).catch((error: unknown) => {
      if (!(error instanceof UnreachableError)) throw error
      error.message = `The organiser cannot be reached. ${error.message}.`
      throw mustUpdate(error.attempts) ?? error
    })
    return { plan: id, secret, organiserPeer: sighting.peer, addresses: sighting.addresses, relays: [] }
  }
}
