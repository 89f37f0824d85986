/** The largest single message. A protocol cuts bigger data into several. */
export const MAX_MESSAGE_BYTES = 16 * 1024 * 1024
/** The most that one party may have sent to another and not had read. A protocol paces itself below it. */
export const MAX_UNREAD_BYTES = 32 * 1024 * 1024
export const MAX_UNREAD_MESSAGES = 65_536

export interface Envelope {
  from: number
  message: Uint8Array
}

/**
 * A party's only tie to the others: private, authenticated, and in order between each two parties.
 * Nothing is promised about the order of messages from different senders.
 */
export interface Channel {
  /** This party's index, from 0 to parties - 1. */
  readonly self: number
  readonly parties: number
  /**
   * Resolves when the transport has room for more, never waiting for the other party's `receive`.
   * The caller may not change `message` afterwards.
   */
  send(to: number, message: Uint8Array): Promise<void>
  /** The next message from one party. Its byte offset has no promised alignment. */
  receive(from: number): Promise<Uint8Array>
  /** The oldest unread message from anyone. */
  receiveAny(): Promise<Envelope>
}

/** A party sent what the protocol does not allow. `reason` follows its name: "sent a share too short". */
export class PeerFault extends Error {
  override readonly name = 'PeerFault'
  constructor(
    readonly party: number,
    readonly reason: string,
  ) {
    super(`Party ${party + 1} ${reason}`)
  }
}
