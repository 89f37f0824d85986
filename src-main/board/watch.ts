/**
 * How a trustee keeps an eye on thousands of boards without having them open: on one stream, a relay tells it which of
 * them change. It counts as online at each, since it opens a board as soon as it is called.
 */
import type { Stream } from '../network/network.ts'
import { decodeFrame, encodeFrame, type BoardFrame } from './messages.ts'
import { shortHash, type Head } from './record.ts'

/** On one stream, and at one relay. */
export const MAX_WATCHES = { stream: 50_000, all: 200_000 }

/** Tells two states of a board apart. It leaves out the records for one reader, which not every copy has. */
export function markOf(heads: Head[]): string {
  const ids = heads.flatMap(({ id, reader }) => (reader === undefined ? id : []))
  return shortHash(ids.sort().join())
}

export interface WatchesSetup {
  /** Undefined for a board that is not kept here. */
  markOf(board: string): string | undefined
  /** Someone has begun or ceased to watch it. */
  changed(board: string): void
}

/** The relay's side. */
export class Watches {
  private readonly byBoard = new Map<string, Set<Stream>>()
  private readonly byPeer = new Map<string, { stream: Stream; boards: Set<string> }>()
  private count = 0

  constructor(private readonly setup: WatchesSetup) {}

  watchersOf(board: string): string[] {
    return [...(this.byBoard.get(board) ?? [])].map(({ peer }) => peer)
  }

  /** A record was stored. */
  tell(board: string): void {
    for (const stream of this.byBoard.get(board) ?? [])
      void stream.send(encodeFrame({ type: 'changed', boards: [board] }))
  }

  /** Takes over a stream whose first frame was `watch`. It replaces any older one, which the peer has evidently lost. */
  serve(stream: Stream, first: BoardFrame, mayOpen: (board: string) => boolean): void {
    const boards = new Set<string>()
    this.byPeer.get(stream.peer)?.stream.close()
    this.byPeer.set(stream.peer, { stream, boards })
    const hear = (frame: BoardFrame | undefined): void => {
      if (frame?.type === 'unwatch') {
        if (boards.delete(frame.board)) this.remove(frame.board, stream)
        return
      }
      if (frame?.type !== 'watch') return stream.close()
      const changed: string[] = []
      for (const { board, mark } of frame.boards) {
        const hasRoom =
          boards.has(board) || (boards.size < MAX_WATCHES.stream && this.count < MAX_WATCHES.all)
        if (!hasRoom || !mayOpen(board)) continue
        if (!boards.has(board)) this.add(board, stream)
        boards.add(board)
        if (mark !== this.setup.markOf(board)) changed.push(board)
      }
      void stream.send(encodeFrame({ type: 'changed', boards: changed }))
    }
    stream.listen({
      frame: (frame) => hear(decodeFrame(frame)),
      closed: () => {
        if (this.byPeer.get(stream.peer)?.stream === stream) this.byPeer.delete(stream.peer)
        for (const board of boards) this.remove(board, stream)
      },
    })
    hear(first)
  }

  private add(board: string, stream: Stream): void {
    this.byBoard.set(board, (this.byBoard.get(board) ?? new Set<Stream>()).add(stream))
    this.count++
    this.setup.changed(board)
  }

  private remove(board: string, stream: Stream): void {
    const streams = this.byBoard.get(board)
    streams?.delete(stream)
    if (streams?.size === 0) this.byBoard.delete(board)
    this.count--
    this.setup.changed(board)
  }
}
