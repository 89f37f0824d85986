/** The boards that a relay keeps. Only those that someone has open are in memory, and of them only the heads. */
import { messageOf } from '../../shared/errors.ts'
import { deny, Keeper } from '../board/keeper.ts'
import { decodeFrame, type Open } from '../board/messages.ts'
import type { Stream } from '../network/network.ts'
import type { Disk } from './disk.ts'

const OPEN_MS = 30_000
const SWEEP_MS = 3_600_000

export class Boards {
  private readonly keepers = new Map<string, Keeper>()
  private readonly timer = setInterval(() => this.sweep(), SWEEP_MS).unref()

  constructor(
    readonly disk: Disk,
    private readonly expired: (count: number) => void,
  ) {
    this.sweep()
  }

  /** Takes a stream whose first frame must be `open`. */
  accept(stream: Stream, mayOpen: (board: string) => boolean): void {
    const timer = setTimeout(() => stream.close(), OPEN_MS).unref()
    stream.listen({
      frame: (frame) => {
        clearTimeout(timer)
        stream.listen({ frame() {}, closed() {} })
        const open = decodeFrame(frame)
        if (open?.type !== 'open') stream.close()
        else if (mayOpen(open.board)) this.serve(stream, open)
        else deny(stream, 'the relay’s token or this plan’s ticket was not shown')
      },
      closed: () => clearTimeout(timer),
    })
  }

  sweep(): void {
    const boards = this.disk.expired()
    for (const board of boards) {
      this.keepers.get(board)?.close()
      this.keepers.delete(board)
      try {
        this.disk.erase(board)
      } catch {
        // The operator has been warned, and the next sweep tries again.
      }
    }
    if (boards.length > 0) this.expired(boards.length)
  }

  stop(): void {
    clearInterval(this.timer)
    for (const keeper of this.keepers.values()) keeper.close()
  }

  private serve(stream: Stream, open: Open): void {
    const { board } = open
    // Later, because a keeper reports a stored charter before it takes the reader who brought it.
    const changed = (): void => queueMicrotask(() => this.release(board))
    try {
      const keeper = this.keepers.get(board) ?? new Keeper(board, this.disk.storage(board), changed, true)
      this.keepers.set(board, keeper)
      keeper.serve(stream, open)
    } catch (error) {
      deny(stream, messageOf(error))
    }
    changed()
  }

  private release(board: string): void {
    if (this.keepers.get(board)?.streams().length === 0) this.keepers.delete(board)
  }
}
