/** Frames on a byte stream: a four-byte length, then that many bytes. */
import { MAX_FRAME_BYTES } from './network.ts'

const PREFIX_BYTES = 4
const FIRST_ALLOCATION = 65_536

export function withLength(frame: Uint8Array): Uint8Array {
  if (frame.length > MAX_FRAME_BYTES) throw new RangeError('The frame is too large for a stream')
  const bytes = Buffer.allocUnsafe(PREFIX_BYTES + frame.length)
  bytes.writeUInt32BE(frame.length)
  bytes.set(frame, PREFIX_BYTES)
  return bytes
}

export class FrameReader {
  private prefixRead = 0
  private length = 0
  private partial = new Uint8Array(0)
  private filled = 0

  constructor(private readonly onFrame: (frame: Uint8Array) => void) {}

  /** What it holds of a frame that is not whole yet. */
  get heldBytes(): number {
    return this.partial.length
  }

  /** Reads on from the last chunk. False once a frame has claimed to be oversized: nothing more is read. */
  read(chunk: Uint8Array): boolean {
    let at = 0
    for (;;) {
      for (; this.prefixRead < PREFIX_BYTES; this.prefixRead++) {
        if (at === chunk.length) return true
        this.length = this.length * 256 + chunk[at++]
      }
      if (this.length > MAX_FRAME_BYTES) return false
      const count = Math.min(this.length - this.filled, chunk.length - at)
      const piece = new Uint8Array(chunk.buffer, chunk.byteOffset + at, count)
      at += count
      const frame = count === this.length ? piece : this.collect(piece)
      if (!frame) return true
      this.prefixRead = this.length = 0
      this.onFrame(frame)
    }
  }

  /** Grows with what has arrived, so that a claimed length alone costs little memory. */
  private collect(piece: Uint8Array): Uint8Array | undefined {
    const needed = this.filled + piece.length
    if (needed > this.partial.length) {
      const grown = new Uint8Array(Math.min(this.length, Math.max(FIRST_ALLOCATION, 2 * needed)))
      grown.set(this.partial)
      this.partial = grown
    }
    this.partial.set(piece, this.filled)
    this.filled = needed
    if (needed < this.length) return undefined
    const frame = this.partial
    this.partial = new Uint8Array(0)
    this.filled = 0
    return frame
  }
}
