/** A Stream on one libp2p stream. It reads all the time, because libp2p aborts a stream that is left unread. */
import type { Connection, Stream as RawStream } from '@libp2p/interface'
import type { Route } from '../../shared/api/routes.ts'
import { FrameReader, withLength } from './frames.ts'
import { MAX_FRAME_BYTES, type Stream, type StreamListener } from './network.ts'
import { setReader } from './workarounds/buffers.ts'

const FLUSH_MS = 3_000
const MAX_HELD = { frames: 4_096, bytes: 4 * MAX_FRAME_BYTES }
const ROOM = Promise.resolve()

export class FramedStream implements Stream {
  readonly peer: string
  readonly route: Route
  /** Resolves when the stream is gone: the peer has read all that was sent, or never will. */
  readonly finished: Promise<void>
  private readonly reader = new FrameReader((frame) => this.receive(frame))
  private listener: StreamListener | undefined
  private held: Uint8Array[] = []
  private heldBytes = 0
  private room: PromiseWithResolvers<void> | undefined
  private ending: { fault?: string; reported?: boolean } | undefined

  constructor(
    private readonly raw: RawStream,
    connection: Connection,
  ) {
    this.peer = connection.remotePeer.toString()
    this.route = connection.direct ? 'direct' : 'relay'
    setReader(raw, () => this.reader.heldBytes)
    this.finished = new Promise((resolve) => {
      if (raw.timeline.close) resolve()
      else raw.addEventListener('close', () => resolve())
    })
    raw.addEventListener('message', ({ data }) => {
      for (const chunk of data instanceof Uint8Array ? [data] : data)
        if (!this.ending && !this.reader.read(chunk)) this.end('sent an oversized frame')
    })
    // onDrain() waits only the first time. libp2p sends its backlog in a microtask, so look after that.
    raw.addEventListener('drain', () => queueMicrotask(() => raw.writableNeedsDrain || this.makeRoom()))
    raw.addEventListener('end', () => this.end())
    if (raw.readableEnded) this.end()
  }

  send(frame: Uint8Array): Promise<void> {
    if (this.ending) return ROOM
    const bytes = withLength(frame)
    try {
      if (this.raw.send(bytes) || this.ending) return ROOM
    } catch {
      // The connection has gone. The stream's end follows what is still to be read.
      return ROOM
    }
    return (this.room ??= Promise.withResolvers()).promise
  }

  listen(listener: StreamListener): void {
    this.listener = listener
    if (this.held.length > 0 || this.ending) queueMicrotask(() => this.catchUp())
  }

  close(): void {
    this.held = []
    this.end()
  }

  private receive(frame: Uint8Array): void {
    if (this.ending) return
    if (this.listener && this.held.length === 0) return this.listener.frame(frame)
    this.heldBytes += frame.length
    if (this.held.push(frame) <= MAX_HELD.frames && this.heldBytes <= MAX_HELD.bytes) return
    this.held = []
    this.end('sent too much too soon')
  }

  private catchUp(): void {
    if (!this.listener) return
    for (let frame; (frame = this.held.shift());) this.listener.frame(frame)
    if (!this.ending || this.ending.reported) return
    this.ending.reported = true
    this.listener.closed(this.ending.fault)
  }

  private makeRoom(): void {
    this.room?.resolve()
    this.room = undefined
  }

  private end(fault?: string): void {
    if (this.ending) return
    this.ending = { fault }
    this.makeRoom()
    queueMicrotask(() => this.catchUp())
    const abort = (): void => this.raw.abort(new Error('The stream was closed'))
    const deadline = setTimeout(abort, FLUSH_MS)
    void this.finished.then(() => clearTimeout(deadline))
    if (fault) abort()
    else this.raw.close().catch(abort)
  }
}
