/** Sends in order, as fast as the stream takes it. A record is read from its storage only when its turn comes. */
import type { Stream } from '../network/network.ts'
import { encodeFrame, type BoardMessage } from './messages.ts'
import { QUOTA } from './quota.ts'
import type { Head } from './record.ts'

/** A peer that has fallen this far behind is not reading. */
const MAX_WAITING = 4 * QUOTA.board.records

export class Outbox {
  private waiting: (BoardMessage | Head)[] = []
  private sending = false
  private closing = false

  constructor(
    private readonly stream: Stream,
    private readonly storage: { read(head: Head): Uint8Array | undefined },
  ) {}

  add(item: BoardMessage | Head): void {
    if (this.closing) return
    // Only the latest list of those present matters.
    if ('peers' in item && 'peers' in (this.waiting.at(-1) ?? {})) this.waiting.pop()
    // A copy of the head alone, so that waiting holds no body in memory.
    if (this.waiting.push('type' in item ? item : headOf(item)) > MAX_WAITING) this.abort()
    else if (!this.sending) this.drain().catch(() => this.abort())
  }

  /** Closes the stream once all that waits has been sent. */
  close(): void {
    this.closing = true
    if (!this.sending) this.stream.close()
  }

  private abort(): void {
    this.waiting = []
    this.closing = true
    this.stream.close()
  }

  private async drain(): Promise<void> {
    this.sending = true
    for (let item; (item = this.waiting.shift());) {
      const bytes = 'type' in item ? undefined : this.storage.read(item)
      if (bytes) await this.stream.send(encodeFrame({ type: 'record', bytes }))
      else if ('type' in item) await this.stream.send(encodeFrame(item))
    }
    this.sending = false
    if (this.closing) this.stream.close()
  }
}

function headOf({ id, writer, slot, version, reader, size }: Head): Head {
  return { id, writer, slot, version, reader, size }
}
