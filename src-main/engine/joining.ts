/** From an invitation or a nearby plan to a guest's session. */
import type { Payload } from '../../shared/api.ts'
import { quoted } from '../../shared/checked.ts'
import type { RelayAccess } from '../../shared/connection.ts'
import { InputError } from '../../shared/errors.ts'
import type { Preview, Profile } from '../../shared/views.ts'
import { parseInvitation } from '../network/invitation.ts'
import type { Discovery, Network } from '../network/network.ts'
import { peek, type Destination } from '../session/door.ts'
import { Guest } from '../session/guest.ts'
import type { Session } from '../session/session.ts'
import { newToken } from '../session/terms.ts'
import type { Timing } from '../session/timing.ts'
import type { Plans } from './plans.ts'

type Way = Destination & { relays: RelayAccess[] }

export class Joining {
  constructor(
    private readonly plans: Plans,
    private readonly network: Network,
    private readonly discovery: Discovery | undefined,
    private readonly timing: Timing,
  ) {}

  async preview(target: Payload<'preview'>): Promise<Preview> {
    return this.peek(this.wayTo(target))
  }

  /** Joining a plan that one is already in carries it on. */
  async join(
    target: Payload<'preview'>,
    me: string,
    profile: Profile | undefined,
    ownRelays: RelayAccess[],
  ): Promise<Session> {
    const way = this.wayTo(target)
    const relays = [...way.relays, ...ownRelays]
    const joined = this.joined(way, me)
    joined?.redirect({ hostAddresses: way.addresses, relays })
    if (joined) return joined

    const { title, organiser, seats, durable } = await this.peek(way)
    const seat = seats.find(({ id }) => id === me)
    const free = seats.map(({ id }) => id).join(', ') || 'none'
    if (!seat) throw new InputError(`The plan has no free seat ${quoted(me)}. Free seats: ${free}`)
    // What was entered before leaving is kept, and so is the count of runs.
    const earlier = this.plans.find(way.plan)?.record
    const { name, organization } = profile ?? seat
    return (
      this.joined(way, me) ??
      this.plans.add({
        role: 'guest',
        id: way.plan,
        createdAt: Date.now(),
        self: this.network.id,
        me,
        relays,
        presence: { [way.host]: { addresses: [], durable } },
        preferences: earlier?.preferences,
        runs: earlier?.runs ?? 0,
        title,
        organiser,
        host: way.host,
        hostAddresses: way.addresses,
        secret: way.secret,
        claim: { seat: me, name, organization, ticket: newToken() },
      })
    )
  }

  private peek(way: Way): ReturnType<typeof peek> {
    this.plans.borrow(way.relays)
    return peek(this.network, this.timing, way)
  }

  private joined({ plan }: Way, me: string): Guest | undefined {
    const session = this.plans.find(plan)
    if (!(session instanceof Guest) || session.record.closed || session.record.self !== this.network.id)
      return undefined
    if (session.record.me !== me)
      throw new InputError(`You have already joined this plan as ${quoted(session.record.me)}.`)
    return session
  }

  private wayTo(target: Payload<'preview'>): Way {
    const way = 'invitation' in target ? parseInvitation(target.invitation) : this.sighted(target.nearby)
    const known = this.plans.find(way.plan)?.record
    if (way.host === this.network.id)
      throw new InputError('This is your own invitation. Send it to the others.')
    // Plan ids are the organiser's to choose, so one could copy another's to overwrite it here.
    if (known && (known.role === 'organiser' || known.host !== way.host))
      throw new InputError('This invitation names a plan that you have from another organiser.')
    return way
  }

  private sighted(id: string): Way {
    const sighting = this.discovery?.sightings().find(({ plan }) => plan === id)
    if (!sighting) throw new InputError('That plan is no longer nearby.')
    return { plan: id, host: sighting.peer, addresses: sighting.addresses, relays: [] }
  }
}
