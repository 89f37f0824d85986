/** What a home's plans need of the network between them: relays, admitted peers and announcements. */
import type { RelayAccess } from '../../shared/api/routes.ts'
import type { Announcement, Discovery, Network } from '../network/network.ts'
import { ticketFor } from '../network/ticket.ts'
import { MAX_ADDRESSES } from '../session/model/entries.ts'
import type { SessionState } from '../session/model/state.ts'
import { boardOf } from '../session/records/keys.ts'
import { isListOpen } from '../session/rules/open-list.ts'
import type { Reach, Session } from '../session/shell/session.ts'

export interface WiringSetup {
  network: Network
  discovery?: Discovery
  now(): number
  ownRelays(): RelayAccess[]
  sessions(): Session[]
}

const BORROW_MS = 300_000

function distinct<T>(items: T[], key: (item: T) => string): T[] {
  return [...new Map(items.map((item) => [key(item), item])).values()]
}

const relaysOf = ({ relays, terms, role }: SessionState): RelayAccess[] =>
  terms?.keeper && role === 'guest' ? [...relays, terms.keeper] : relays

export class Wiring {
  /** The relays of invitations that are being looked at. */
  private readonly borrowed = new Map<string, { relay: RelayAccess; giveBack: NodeJS.Timeout }>()
  private last = ''
  private wired: Promise<void> = Promise.resolve()

  constructor(private readonly setup: WiringSetup) {}

  reach(state: SessionState): Reach {
    const relays = distinct([...relaysOf(state), ...this.setup.ownRelays()], ({ address }) => address)
    const isOurs = (address: string): boolean =>
      !address.includes('/p2p-circuit') || relays.some((relay) => address.startsWith(relay.address))
    return { relays, addresses: this.setup.network.addresses().filter(isOurs).slice(0, MAX_ADDRESSES) }
  }

  /** What an invitation says. It has a ticket for this plan in place of a relay's token. */
  invitationReach(state: SessionState): Reach {
    const { addresses, relays } = this.reach(state)
    const ticketed = relays.map(({ address, token }) =>
      token === undefined ? { address } : { address, token: ticketFor(token, boardOf(state)) },
    )
    return { addresses, relays: ticketed }
  }

  /** Stays connected to an invitation's relays for long enough to look at it, pick a seat and join. */
  borrow(relays: RelayAccess[]): void {
    for (const relay of relays) {
      const key = JSON.stringify(relay)
      clearTimeout(this.borrowed.get(key)?.giveBack)
      const giveBack = setTimeout(() => {
        this.borrowed.delete(key)
        void this.update()
      }, BORROW_MS)
      this.borrowed.set(key, { relay, giveBack })
    }
    void this.update()
  }

  /** Resolves when each relay has been tried. */
  update(): Promise<void> {
    const { network, discovery, now, ownRelays, sessions } = this.setup
    const live = sessions().filter(({ atRest }) => !atRest)
    const admitted = live.flatMap((session) => [
      session.state.organiserPeer,
      ...(session.look().overview?.seats.flatMap(({ peer }) => peer ?? []) ?? []),
    ])
    const relays = distinct(
      [
        ...live.flatMap(({ state }) => relaysOf(state)),
        ...[...this.borrowed.values()].map(({ relay }) => relay),
        ...ownRelays(),
      ],
      ({ address, token }) => `${address} ${token}`,
    )
    const announcements = live.flatMap((session): Announcement[] => {
      const { state } = session
      const { overview } = session.look()
      if (state.role !== 'organiser' || !state.announce || state.closed || !overview) return []
      if (overview.seats.every(({ peer }) => peer) && !isListOpen(overview.terms, now())) return []
      return [{ plan: state.id, title: overview.shown.title, organiser: session.nameOf(state.self) }]
    })
    const wiring = JSON.stringify([admitted, relays, announcements])
    if (wiring !== this.last) {
      this.last = wiring
      network.setAdmitted(admitted)
      discovery?.announce(announcements)
      this.wired = network.setRelays(relays)
    }
    return this.wired
  }

  close(): void {
    for (const { giveBack } of this.borrowed.values()) clearTimeout(giveBack)
  }
}
