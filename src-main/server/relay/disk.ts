/** All the boards on a relay's disk: how much room each takes, and when it expires. */
import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { DAY } from '../../../shared/time/time.ts'
import { CHARTER_SLOT, tokenSchema } from '../../board/charter.ts'
import type { BoardStorage } from '../../board/keeper.ts'
import { keyOf, type Head } from '../../board/record.ts'
import { markOf } from '../../board/watch.ts'
import { removeIfPossible, retryWhileInUse } from '../../store/atomic.ts'
import { ServerClock } from '../clock.ts'
import { BLOCK_BYTES, codeOf, isOutOfRoom, WriteProbe, type DiskState } from '../write-probe.ts'
import { DiskStorage } from './board-storage.ts'

export interface DiskOptions {
  folder: string
  maxBytes: number
  /** The longest that a board is kept after its last change. */
  keepMs: number
}

/** A board may take a tenth of the disk limit. Of that, each of these may take its part. */
const SHARE = { board: 1 / 10, writer: 1 / 4, unlisted: 1 / 4, members: 1 / 2 }
/** A board is kept this long after its charter came, whatever that says, since its owner's clock may be wrong. */
const GRACE_MS = 7 * DAY
/** The folder with an empty file for each board that has expired. */
const ENDED = 'ended'

interface Account {
  bytes: number
  changedAt: number
  expires: number
  mark: string
}

const roomFor = (heads: Head[]): number =>
  heads.reduce((sum, { size }) => sum + Math.ceil(size / BLOCK_BYTES) * BLOCK_BYTES, 0)

export class Disk {
  usedBytes = 0
  private readonly boards = new Map<string, Account>()
  private readonly clock: ServerClock
  private readonly probe: WriteProbe

  /** `warn` is told why a record was refused, if that is for the operator to mend. */
  constructor(
    private readonly options: DiskOptions,
    now: () => number,
    private readonly warn: (message: string) => void,
  ) {
    mkdirSync(options.folder, { recursive: true, mode: 0o700 })
    this.clock = new ServerClock(options.folder, now)
    this.probe = new WriteProbe(options.folder)
    for (const board of readdirSync(options.folder)) {
      if (!tokenSchema.safeParse(board).success) continue
      try {
        this.account(board, this.load(board))
      } catch (error) {
        warn(`The stored board ${board} cannot be read (${codeOf(error)}). It is left as it is`)
      }
    }
  }

  get count(): number {
    return this.boards.size
  }

  /** Nothing is made on disk until a record is put. Errors name no path, since peers read them. */
  storage(board: string): BoardStorage {
    const storage = this.guarded(() => this.load(board))
    return {
      heads: () => storage.heads(),
      read: (head) => this.guarded(() => storage.read(head)),
      put: (record) => {
        const refusal = this.refusal(board, storage, record)
        if (refusal) throw new Error(refusal)
        const passes = storage.charter?.passes ?? []
        this.guarded(() => storage.put(record, this.clock.read().latest), record.size)
        // Only someone with the token can have brought it back.
        if (!this.boards.has(board)) removeIfPossible(this.endOf(board))
        if (passes.some((pass) => !storage.charter?.passes.includes(pass))) this.uncrowd(storage)
        this.account(board, storage)
      },
      drop: (heads) => {
        storage.drop(heads)
        this.account(board, storage)
      },
    }
  }

  expired(): string[] {
    const { earliest, latest } = this.clock.read()
    const hasClockHeld = earliest > -Infinity
    for (const [board, { changedAt }] of this.boards)
      if (hasClockHeld && changedAt > latest) this.backdate(board, latest)
    return [...this.boards].flatMap(([board, { expires }]) => (expires <= earliest ? board : []))
  }

  markOf(board: string): string | undefined {
    return this.boards.get(board)?.mark
  }

  /** Whether it has expired. One that is merely unknown may have been lost in a restore, and may be founded again. */
  hasEnded(board: string): boolean {
    const expires = this.boards.get(board)?.expires
    return expires === undefined ? existsSync(this.endOf(board)) : expires <= this.clock.read().earliest
  }

  erase(board: string): void {
    this.guarded(() => {
      // A full disk needs this room for the mark. After a crash the charter still says that the board has expired.
      const storage = this.load(board)
      storage.drop(storage.heads().filter(({ slot }) => slot !== CHARTER_SLOT))
      mkdirSync(dirname(this.endOf(board)), { recursive: true, mode: 0o700 })
      writeFileSync(this.endOf(board), '', { mode: 0o600 })
      retryWhileInUse(() => rmSync(this.folderOf(board), { recursive: true, force: true }))
    })
    this.usedBytes -= this.boards.get(board)?.bytes ?? 0
    this.boards.delete(board)
  }

  /** Whether a new board could be stored now. */
  state(): DiskState {
    return this.usedBytes + 2 * BLOCK_BYTES > this.options.maxBytes ? 'full' : this.probe.state()
  }

  private load(board: string): DiskStorage {
    return new DiskStorage(this.folderOf(board), board)
  }

  /** A board that changed while the clock was ahead would otherwise be kept until that time comes. */
  private backdate(board: string, instant: number): void {
    try {
      const storage = this.guarded(() => this.load(board))
      storage.backdateTo(instant)
      this.account(board, storage)
    } catch {
      // The operator has been warned, and the next sweep tries again.
    }
  }

  /** A record that takes no more room than the one it replaces is always taken: a full board can still be closed. */
  private refusal(board: string, storage: DiskStorage, added: Head): string | undefined {
    const { maxBytes } = this.options
    const after = [...storage.heads().filter((head) => keyOf(head) !== keyOf(added)), added]
    const growth = BLOCK_BYTES + roomFor(after) - (this.boards.get(board)?.bytes ?? 0)
    if (growth <= 0) return undefined
    const { owner = added.writer, members = [] } = storage.charter ?? {}
    const exceeds = (share: number, counts: (writer: string) => boolean): boolean =>
      roomFor(after.filter(({ writer }) => counts(writer))) > maxBytes * SHARE.board * share
    const listed = members.includes(added.writer)
    const alike = (writer: string): boolean => writer !== owner && members.includes(writer) === listed
    if (exceeds(SHARE.writer, (writer) => writer === added.writer))
      return 'its writer has used up their share of the relay’s disk'
    if (added.writer !== owner && exceeds(listed ? SHARE.members : SHARE.unlisted, alike))
      return 'the plan has used up its share of the relay’s disk'
    if (this.usedBytes + growth <= maxBytes) return undefined
    this.warn('The disk limit is reached, and records are refused. Raise --max-disk')
    return 'the relay has reached its disk limit'
  }

  /** As a keeper does when a pass is withdrawn, but by this disk's share, which may be less than the quota. */
  private uncrowd(storage: DiskStorage): void {
    const { owner, members = [] } = storage.charter ?? {}
    const unlisted = storage.heads().filter(({ writer }) => writer !== owner && !members.includes(writer))
    if (roomFor(unlisted) > (this.options.maxBytes * SHARE.board * SHARE.unlisted) / 2) storage.drop(unlisted)
  }

  /** Others' records do not prolong a board past its charter, or a guest could keep a ticket good for ever. */
  private account(board: string, storage: DiskStorage): void {
    const heads = storage.heads()
    const bytes = BLOCK_BYTES + roomFor(heads)
    const changedAt = heads.length > 0 ? storage.changedAt() : this.clock.read().latest
    const wanted = Math.max(storage.charter?.expires ?? 0, (storage.charteredAt() ?? changedAt) + GRACE_MS)
    const expires = Math.min(wanted, changedAt + this.options.keepMs)
    this.usedBytes += bytes - (this.boards.get(board)?.bytes ?? 0)
    this.boards.set(board, { bytes, changedAt, expires, mark: markOf(heads) })
  }

  /** `bytes` is how much the task writes. */
  private guarded<T>(task: () => T, bytes = 0): T {
    try {
      return task()
    } catch (error) {
      this.probe.failed(bytes)
      const cause = isOutOfRoom(error) ? 'is full' : `failed (${codeOf(error)})`
      this.warn(`The disk ${cause}`)
      throw new Error(`the relay’s disk ${cause}`, { cause: error })
    }
  }

  private endOf(board: string): string {
    return join(this.options.folder, ENDED, board)
  }

  private folderOf(board: string): string {
    return join(this.options.folder, board)
  }
}
