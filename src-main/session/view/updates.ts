/** Who must update: the relay and the people that this app has met on another version of the wire. */
import { mismatchIn, updateNotice } from '../../../shared/api/routes.ts'
import { nameOf, type Snapshot } from './snapshot.ts'
import { isNeeded } from './waiting.ts'

interface Update {
  message: string
  stopsPlan: boolean
}

export function updatesOf(snapshot: Snapshot): Update[] {
  const { situation, overview, attempts, contactWith } = snapshot
  const { state, present, keeper } = situation
  const isCutOff = !keeper.reached && !overview?.current
  const updates: Update[] = []
  const relay = mismatchIn(attempts.relays, 'relay')
  if (relay) updates.push({ message: updateNotice(relay), stopsPlan: isCutOff })

  const seats = overview?.seats ?? []
  const others = [...seats, ...(overview?.trustees ?? [])].flatMap(({ peer }) => peer ?? [])
  for (const peer of new Set([state.organiserPeer, ...others])) {
    const { asRunner, forBoard } = contactWith(peer)
    // Whoever has come to the board since then has updated.
    const mismatch = mismatchIn(asRunner ?? (present.includes(peer) ? [] : forBoard), 'app')
    if (!mismatch) continue
    const isAwaited = seats.some((seat) => overview && seat.peer === peer && isNeeded(overview, seat))
    updates.push({
      message: updateNotice(mismatch, nameOf(snapshot, peer)),
      stopsPlan: isCutOff || isAwaited || asRunner !== undefined,
    })
  }
  return updates
}
