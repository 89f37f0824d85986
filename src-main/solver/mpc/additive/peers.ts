import type { Ots } from '../ot/ots.ts'

/** Another holder, and the OTs and duplex that this one has with it. No third holder has any part in them. */
export interface Peer {
  place: number
  ots: Ots
}
