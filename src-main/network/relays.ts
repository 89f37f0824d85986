/** The relays that an app stays reachable through, with one reservation at each however many plans name it. */
import type { Connection } from '@libp2p/interface'
import type { RelayAccess, RelayState } from '../../shared/api/routes.ts'
import { CIRCUIT, isDestination, parseAddress } from './address.ts'
import type { Node } from './node.ts'
import { attemptOf } from './outcome.ts'
import { Reservation, type ReservationStore } from './reservation.ts'

/** The identity of the relay at a usable address. */
export function relayPeerAt(text: string): string | undefined {
  const address = parseAddress(text)
  return address && !address.circuit && isDestination(address) ? address.peer : undefined
}

export class Relays {
  private addresses: string[] = []
  /** By the relay's identity. */
  readonly reservations = new Map<string, Reservation>()

  constructor(
    private readonly node: Node,
    private readonly store: ReservationStore,
    private readonly changed: () => void,
  ) {}

  /** Resolves when each has been tried once. */
  async set(relays: RelayAccess[]): Promise<void> {
    const before = this.addresses.join()
    this.addresses = [...new Set(relays.map(({ address }) => address))]
    const wanted = new Set(this.addresses.flatMap((address) => relayPeerAt(address) ?? []))
    for (const [relay, reservation] of this.reservations) {
      if (wanted.has(relay)) continue
      // Its connection is left to upkeep, so that streams still on it can finish.
      reservation.stop()
      this.reservations.delete(relay)
    }
    const tries = [...wanted].map((relay) => {
      const accesses = relays.filter(({ address }) => relayPeerAt(address) === relay)
      const reservation =
        this.reservations.get(relay) ?? new Reservation(accesses, this.node, this.store, this.changed)
      this.reservations.set(relay, reservation)
      return reservation.update(accesses)
    })
    if (this.addresses.join() !== before) this.changed()
    await Promise.all(tries)
  }

  at(address: string): Reservation | undefined {
    return this.reservations.get(relayPeerAt(address) ?? '')
  }

  /** A relay that is down is listed all the same: others may well use the address only after it is back. */
  circuits(): string[] {
    return this.addresses.filter(relayPeerAt).map((address) => address + CIRCUIT)
  }

  states(): RelayState[] {
    return this.addresses.map((address) => {
      const { state = 'unreachable', failure } = this.at(address) ?? {}
      const cause = failure === undefined ? undefined : attemptOf(address, failure).cause
      return { address, state, ...(cause && { cause }) }
    })
  }

  /** Whether a reservation rests on this connection. */
  uses(connection: Connection): boolean {
    return this.reservations.get(connection.remotePeer.toString())?.connection === connection
  }
}
