/**
 * A Channel over streams. Each message travels as one or more frames:
 *
 *     DATA_FRAME (1) | run (16) | sequence (4) | round (4) | message length (4) | the next piece
 *
 * The stream proves who sent a frame, the run ties it to one plan and attempt, and the sequence number to one
 * position in that run.
 */
import { MAX_MESSAGE_BYTES, PeerFault } from '../solver/channel.ts'
import { Mailbox } from '../solver/mailbox.ts'

export const DATA_FRAME = 1
/** Every piece but the last has this size: with all headers it fills one Noise message, and is read in place. */
export const PIECE_BYTES = 65_408

const RUN_BYTES = 16
const SEQUENCE_AT = 1 + RUN_BYTES
const ROUND_AT = SEQUENCE_AT + 4
const LENGTH_AT = ROUND_AT + 4
const HEADER_BYTES = LENGTH_AT + 4

/** The run that a data frame claims to belong to. Undefined for any other frame. */
export function runOfFrame(frame: Uint8Array): Uint8Array | undefined {
  return isDataFrame(frame) ? frame.subarray(1, SEQUENCE_AT) : undefined
}

interface Party {
  framesSent: number
  /** Settles when the last long message to this party is on its way. */
  sending?: Promise<void>
  framesReceived: number
  arriving?: { message: Uint8Array; filled: number; round: number }
}

export class StreamChannel extends Mailbox {
  private readonly others: Party[]
  private ended = false

  constructor(
    self: number,
    parties: number,
    private readonly run: Uint8Array,
    private readonly sendFrame: (to: number, frame: Uint8Array) => Promise<void>,
  ) {
    super(self, parties, (to, message, round) => this.enqueue(to, message, round))
    if (run.length !== RUN_BYTES) throw new RangeError(`A run is named by ${RUN_BYTES} bytes`)
    this.others = Array.from({ length: parties }, () => ({ framesSent: 0, framesReceived: 0 }))
  }

  /** Takes a frame from a party's stream. One that breaks the rules ends the channel in that party's name. */
  accept(from: number, frame: Uint8Array): void {
    if (this.ended) return
    const fault = this.take(from, frame)
    if (fault) this.fail(new PeerFault(from, fault))
  }

  override fail(error: Error): void {
    this.ended = true
    for (const party of this.others) party.arriving = undefined
    super.fail(error)
  }

  private enqueue(to: number, message: Uint8Array, round: number): Promise<void> {
    const party = this.others[to]
    if (!party.sending && message.length <= PIECE_BYTES) return this.sendPiece(to, message, 0, round)
    const start = (): Promise<void> => this.sendPieces(to, message, round)
    const sending = (party.sending ? party.sending.then(start) : start()).finally(() => {
      if (party.sending === sending) party.sending = undefined
    })
    party.sending = sending
    return sending
  }

  private async sendPieces(to: number, message: Uint8Array, round: number): Promise<void> {
    for (let offset = 0; !this.ended && (offset === 0 || offset < message.length); offset += PIECE_BYTES)
      await this.sendPiece(to, message, offset, round)
  }

  private sendPiece(to: number, message: Uint8Array, offset: number, round: number): Promise<void> {
    const piece = message.length > PIECE_BYTES ? message.subarray(offset, offset + PIECE_BYTES) : message
    const frame = Buffer.allocUnsafe(HEADER_BYTES + piece.length)
    frame[0] = DATA_FRAME
    frame.set(this.run, 1)
    frame.writeUInt32BE(this.others[to].framesSent++ >>> 0, SEQUENCE_AT)
    frame.writeUInt32BE(round >>> 0, ROUND_AT)
    frame.writeUInt32BE(message.length, LENGTH_AT)
    frame.set(piece, HEADER_BYTES)
    return this.sendFrame(to, frame)
  }

  /** Returns what was wrong with the frame, if anything. */
  private take(from: number, frame: Uint8Array): string | undefined {
    if (!isDataFrame(frame)) return 'sent a malformed frame'
    for (let i = 0; i < RUN_BYTES; i++) if (frame[1 + i] !== this.run[i]) return 'sent a frame of another run'
    const party = this.others[from]
    if (uint32At(frame, SEQUENCE_AT) !== party.framesReceived++ >>> 0)
      return 'sent a frame twice or out of order'
    const round = uint32At(frame, ROUND_AT)
    const length = uint32At(frame, LENGTH_AT)
    if (length > MAX_MESSAGE_BYTES) return 'sent an oversized message'

    // Never a Buffer, whose slice() would not copy.
    const piece = new Uint8Array(frame.buffer, frame.byteOffset + HEADER_BYTES, frame.length - HEADER_BYTES)
    const { arriving } = party
    const continues = !arriving || (arriving.round === round && arriving.message.length === length)
    if (!continues || piece.length !== Math.min(PIECE_BYTES, length - (arriving?.filled ?? 0)))
      return 'sent a malformed frame'
    if (length <= PIECE_BYTES) this.deliver(from, piece, round)
    else this.assemble(from, piece, length, round)
    return undefined
  }

  private assemble(from: number, piece: Uint8Array, length: number, round: number): void {
    const party = this.others[from]
    const arriving = (party.arriving ??= { message: new Uint8Array(length), filled: 0, round })
    arriving.message.set(piece, arriving.filled)
    arriving.filled += piece.length
    if (arriving.filled < length) return
    party.arriving = undefined
    this.deliver(from, arriving.message, round)
  }
}

function isDataFrame(frame: Uint8Array): boolean {
  return frame.length >= HEADER_BYTES && frame[0] === DATA_FRAME
}

function uint32At(bytes: Uint8Array, at: number): number {
  return ((bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3]) >>> 0
}
