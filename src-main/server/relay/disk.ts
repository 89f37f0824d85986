/** All the boards on a relay's disk: how much room each takes, and when it expires. */
import { existsSync, mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { CHARTER_SLOT, tokenSchema } from '../../board/charter.ts'
import type { BoardStorage } from '../../board/keeper.ts'
import { keyOf, type Head } from '../../board/record.ts'
import { markOf } from '../../board/watch.ts'
import { createAtomically, removeIfPossible, retryWhileInUse } from '../../store/atomic.ts'
import { DiskStorage } from './board-storage.ts'

export interface DiskOptions {
  folder: string
  maxBytes: number
  /** The longest that a board is kept after its last change. */
  keepMs: number
}

export type DiskState = 'ready' | 'full' | 'failing'

/** What a file or a folder takes at least. */
const BLOCK_BYTES = 4_096
/** A board may take a tenth of the disk limit. Of that, each of these may take its part. */
const SHARE = { board: 1 / 10, writer: 1 / 4, unlisted: 1 / 4, members: 1 / 2 }
/** A board is kept this long after its charter came, whatever that says, since its owner's clock may be wrong. */
const GRACE_MS = 7 * 24 * 3_600_000
const PROBE_MS = 5_000
/** The folder with an empty file for each board that has expired. */
const ENDED = 'ended'

interface Account {
  bytes: number
  charteredAt: number
  expires: number
  mark: string
}

const bytesOf = (heads: Head[]): number =>
  heads.reduce((sum, { size }) => sum + Math.ceil(size / BLOCK_BYTES) * BLOCK_BYTES, 0)

export class Disk {
  usedBytes = 0
  private readonly boards = new Map<string, Account>()
  private probed: { at: number; state: DiskState } | undefined

  /** `warn` is told why a record was refused, if that is for the operator to mend. */
  constructor(
    private readonly options: DiskOptions,
    private readonly now: () => number,
    private readonly warn: (message: string) => void,
  ) {
    mkdirSync(options.folder, { recursive: true, mode: 0o700 })
    for (const board of readdirSync(options.folder)) {
      if (!tokenSchema.safeParse(board).success) continue
      try {
        const changed = statSync(this.folderOf(board)).mtimeMs
        const storage = new DiskStorage(this.folderOf(board), board)
        this.account(board, storage, changed, storage.charterStoredAt())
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
    const storage = this.guarded(() => new DiskStorage(this.folderOf(board), board))
    return {
      heads: () => storage.heads(),
      read: (head) => this.guarded(() => storage.read(head)),
      put: (record) => {
        const refusal = this.refusal(board, storage, record)
        if (refusal) throw new Error(refusal)
        const passes = storage.charter?.passes ?? []
        this.guarded(() => storage.put(record))
        // Only someone with the token can have brought it back.
        if (!this.boards.has(board)) removeIfPossible(this.endOf(board))
        if (passes.some((pass) => !storage.charter?.passes.includes(pass))) this.uncrowd(storage)
        this.account(board, storage, this.now(), record.slot === CHARTER_SLOT ? this.now() : undefined)
      },
      drop: (heads) => {
        storage.drop(heads)
        this.account(board, storage, this.now())
      },
    }
  }

  expired(): string[] {
    const now = this.now()
    return [...this.boards].flatMap(([board, { expires }]) => (expires <= now ? board : []))
  }

  markOf(board: string): string | undefined {
    return this.boards.get(board)?.mark
  }

  /** Whether it has expired. One that is merely unknown may have been lost in a restore, and may be founded again. */
  hasEnded(board: string): boolean {
    const expires = this.boards.get(board)?.expires
    return expires === undefined ? existsSync(this.endOf(board)) : expires <= this.now()
  }

  erase(board: string): void {
    this.guarded(() => {
      mkdirSync(dirname(this.endOf(board)), { recursive: true, mode: 0o700 })
      writeFileSync(this.endOf(board), '', { mode: 0o600 })
      retryWhileInUse(() => rmSync(this.folderOf(board), { recursive: true, force: true }))
    })
    this.usedBytes -= this.boards.get(board)?.bytes ?? 0
    this.boards.delete(board)
  }

  /** Whether a new board could be stored now. It writes to find out, at most once in a few seconds. */
  state(): DiskState {
    if (this.usedBytes + 2 * BLOCK_BYTES > this.options.maxBytes) return 'full'
    if (!this.probed || performance.now() - this.probed.at > PROBE_MS)
      this.probed = { at: performance.now(), state: this.probe() }
    return this.probed.state
  }

  private probe(): DiskState {
    const path = join(this.options.folder, 'probe')
    try {
      createAtomically(path, new Uint8Array(BLOCK_BYTES))
      retryWhileInUse(() => rmSync(path))
      return 'ready'
    } catch (error) {
      return isFull(error) ? 'full' : 'failing'
    }
  }

  /** A record that takes no more room than the one it replaces is always taken: a full board can still be closed. */
  private refusal(board: string, storage: DiskStorage, added: Head): string | undefined {
    const { maxBytes } = this.options
    const after = [...storage.heads().filter((head) => keyOf(head) !== keyOf(added)), added]
    const growth = BLOCK_BYTES + bytesOf(after) - (this.boards.get(board)?.bytes ?? 0)
    if (growth <= 0) return undefined
    const { owner = added.writer, members = [] } = storage.charter ?? {}
    const exceeds = (share: number, counts: (writer: string) => boolean): boolean =>
      bytesOf(after.filter(({ writer }) => counts(writer))) > maxBytes * SHARE.board * share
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
    if (bytesOf(unlisted) > (this.options.maxBytes * SHARE.board * SHARE.unlisted) / 2) storage.drop(unlisted)
  }

  /** Others' records do not prolong a board past its charter, or a guest could keep a ticket good for ever. */
  private account(board: string, storage: DiskStorage, changed: number, chartered?: number): void {
    const before = this.boards.get(board)
    const heads = storage.heads()
    const bytes = BLOCK_BYTES + bytesOf(heads)
    const charteredAt = chartered ?? before?.charteredAt ?? changed
    const wanted = Math.max(storage.charter?.expires ?? 0, charteredAt + GRACE_MS)
    const expires = Math.min(wanted, changed + this.options.keepMs)
    this.usedBytes += bytes - (before?.bytes ?? 0)
    this.boards.set(board, { bytes, charteredAt, expires, mark: markOf(heads) })
  }

  private guarded<T>(task: () => T): T {
    try {
      return task()
    } catch (error) {
      const cause = isFull(error) ? 'is full' : `failed (${codeOf(error)})`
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

const codeOf = (error: unknown): string => (error as NodeJS.ErrnoException).code ?? 'unknown cause'
const isFull = (error: unknown): boolean => ['ENOSPC', 'EDQUOT'].includes(codeOf(error))
