/** What the shell hands over to be shown. Everything in this folder is a pure function of it. */
import type { Preferences } from '../../../shared/answers/preferences.ts'
import type { LetterView } from '../../../shared/api/mail.ts'
import type { Attempt, RelayAccess, Route } from '../../../shared/api/routes.ts'
import type { TrusteeState } from '../../../shared/api/trustees.ts'
import type { Warning } from '../../../shared/api/views.ts'
import type { SetAside } from '../model/contents.ts'
import type { Overview } from '../model/overview.ts'
import type { Situation } from '../model/situation.ts'
import { trusteeLabel } from '../model/terms.ts'
import type { Obstacle } from '../rules/handshake.ts'

export interface Snapshot {
  situation: Situation
  overview: Overview | undefined
  atRest: boolean
  /** An answer or a note is still being sealed. */
  sealing: boolean
  /** Why this app cannot go on for now, as when its disk is full. */
  failure?: string
  /** Records that never reached this app's copy of the board. */
  setAside: SetAside[]
  /** The cause that a keeper gave for not storing something. */
  refusal?: string
  /** What the last try to reach the board met at the relays, and at the organiser. */
  attempts: { relays?: Attempt[]; organiser?: Attempt[] }
  /** For the organiser: what each trustee that is not online answered when it was last asked, by its identity. */
  trusteeStates?: ReadonlyMap<string, TrusteeState>
  /** The run that this app is in, and what keeps it from one. */
  run?: { stopping: boolean; progress?: number }
  obstacle?: Obstacle
  disagreeing: string[]
  /** How a peer is reached, or what the last tries met: those for a run, and those for the board. */
  contactWith(peer: string): { route?: Route; asRunner?: Attempt[]; forBoard?: Attempt[] }
}

export function nameOf(
  { situation, overview }: Pick<Snapshot, 'situation' | 'overview'>,
  peer: string,
): string {
  const index = overview?.seats.findIndex((seat) => seat.peer === peer) ?? -1
  const stranger = peer === situation.state.organiserPeer ? 'The organiser' : 'Someone with the link'
  return (
    overview?.shown.participants[index]?.name ?? (overview && trusteeLabel(overview.terms, peer)) ?? stranger
  )
}

/** What the engine adds to a snapshot. */
export interface ViewFacts {
  /** What an invitation should say of where the plan is. */
  addresses: string[]
  relays: RelayAccess[]
  defaults(): Preferences
  warnings: Warning[]
  letters?: LetterView[]
}
