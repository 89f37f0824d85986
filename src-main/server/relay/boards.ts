/** The boards that a relay keeps. Only those that someone has open are in memory, and of them only the heads. */
import { messageOf } from '../../../shared/errors.ts'
import { deny, Keeper, type BoardStorage } from '../../board/keeper.ts'
import { decodeFrame, type Open } from '../../board/messages.ts'
import { QUOTA } from '../../board/quota.ts'
import { Watches } from '../../board/watch.ts'
import type { Stream } from '../../network/network.ts'
import { onFirstFrame } from '../../network/requests.ts'
import type { Disk } from './disk.ts'

const OPEN_MS = 30_000
const SWEEP_MS = 3_600_000
/** Each record is flushed to disk, and meanwhile the relay does nothing else. A whole board may be posted at once. */
const WRITES = { atOnce: QUOTA.board.records, eachMs: 50 }

export class Boards {
  private readonly keepers = new Map<string, Keeper>()
  private readonly watches: Watches
  /** By board: when the writes made so far will have been paid for. */
  private readonly paidAt = new Map<string, number>()
  private readonly timer = setInterval(() => this.sweep(), SWEEP_MS).unref()

  constructor(
    readonly disk: Disk,
    private readonly expired: (boards: string[]) => void,
  ) {
    this.watches = new Watches({
      markOf: (board) => disk.markOf(board),
      changed: (board) => this.tidy(board),
    })
    this.sweep()
  }

  /** Takes a stream whose first frame must be `open` or `watch`. */
  accept(stream: Stream, mayOpen: (board: string) => boolean): void {
    onFirstFrame(stream, OPEN_MS, (frame) => {
      const first = frame && decodeFrame(frame)
      if (first?.type === 'watch') this.watches.serve(stream, first, mayOpen)
      else if (first?.type !== 'open') stream.close()
      else if (mayOpen(first.board)) this.serve(stream, first)
      else deny(stream, 'the relay’s token or this plan’s ticket was not shown')
    })
  }

  membersOf(board: string): string[] {
    return this.keepers.get(board)?.members ?? []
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
    for (const [board, paidAt] of this.paidAt) if (paidAt < performance.now()) this.paidAt.delete(board)
    if (boards.length > 0) this.expired(boards)
  }

  stop(): void {
    clearInterval(this.timer)
    for (const keeper of this.keepers.values()) keeper.close()
  }

  private serve(stream: Stream, open: Open): void {
    const { board } = open
    // Later, because a keeper reports a stored charter before it takes the reader who brought it.
    const changed = (): void => queueMicrotask(() => this.tidy(board))
    try {
      const keeper = this.keepers.get(board) ?? new Keeper(board, this.storageOf(board), changed)
      this.keepers.set(board, keeper)
      keeper.setWatchers(this.watches.watchersOf(board))
      keeper.serve(stream, open)
    } catch (error) {
      deny(stream, messageOf(error))
    }
    changed()
  }

  private storageOf(board: string): BoardStorage {
    const storage = this.disk.storage(board)
    const put: BoardStorage['put'] = (record) => {
      const paidAt = Math.max(performance.now(), this.paidAt.get(board) ?? 0) + WRITES.eachMs
      if (paidAt - performance.now() > WRITES.atOnce * WRITES.eachMs)
        throw new Error('the plan changes too often')
      storage.put(record)
      this.paidAt.set(board, paidAt)
      this.watches.tell(board)
    }
    return { ...storage, put }
  }

  private tidy(board: string): void {
    const keeper = this.keepers.get(board)
    if (keeper?.streams().length === 0) this.keepers.delete(board)
    else keeper?.setWatchers(this.watches.watchersOf(board))
  }
}
