/**
 * One board on a relay's disk: a folder with a file for each record, named by its position in the order and its id.
 * A file's time of change says when it came. Only heads are held in memory. This is a stored format.
 */
import {
  closeSync,
  existsSync,
  fstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  utimesSync,
} from 'node:fs'
import { dirname, join } from 'node:path'
import { CHARTER_SLOT, charterIn, type Charter } from '../../board/charter.ts'
import { HEAD_BYTES, keyOf, parseRecord, type BoardRecord, type Head } from '../../board/record.ts'
import { createAtomically, flushFolder, removeIfPossible } from '../../store/atomic.ts'

/** In hex, since some file systems ignore case. */
const NAME = /^(\d{1,15})-([0-9a-f]{32})$/

interface Stored {
  head: Head
  position: number
  storedAt: number
}

export class DiskStorage {
  charter: (Charter & { owner: string }) | undefined
  /** By key, in order. */
  private readonly stored = new Map<string, Stored>()
  private lastPosition = 0

  /** Clears away what a crash left: drafts, and records that had just been replaced. */
  constructor(
    private readonly folder: string,
    private readonly board: string,
  ) {
    const found: Stored[] = []
    for (const name of existsSync(folder) ? readdirSync(folder) : []) {
      const stored = this.readHead(name)
      if (stored) found.push(stored)
      else removeIfPossible(join(folder, name))
    }
    for (const stored of found.sort((a, b) => a.position - b.position)) this.hold(stored)
    for (const head of this.heads()) if (head.slot === CHARTER_SLOT) this.note(this.readRecord(head))
  }

  heads(): Head[] {
    return [...this.stored.values()].map(({ head }) => head)
  }

  read(head: Head): Uint8Array | undefined {
    return this.readRecord(head)?.bytes
  }

  /** When the last record came. */
  changedAt(): number {
    return Math.max(...[...this.stored.values()].map(({ storedAt }) => storedAt))
  }

  charteredAt(): number | undefined {
    return (
      this.charter && this.stored.get(keyOf({ writer: this.charter.owner, slot: CHARTER_SLOT }))?.storedAt
    )
  }

  /** For records that came while the clock was ahead. */
  backdateTo(instant: number): void {
    for (const stored of this.stored.values()) if (stored.storedAt > instant) this.date(stored, instant)
  }

  /** Throws the system's error, and then holds what it held before. */
  put(record: BoardRecord, storedAt: number): void {
    const { bytes, ...head } = record
    const stored = { head, position: ++this.lastPosition, storedAt }
    if (this.stored.size === 0) {
      mkdirSync(this.folder, { recursive: true, mode: 0o700 })
      flushFolder(dirname(this.folder))
    }
    createAtomically(this.pathOf(stored), bytes)
    this.hold(stored)
    this.note(record)
    this.date(stored, storedAt)
  }

  drop(heads: Head[]): void {
    for (const head of heads) {
      const stored = this.find(head)
      if (!stored) continue
      this.stored.delete(keyOf(head))
      removeIfPossible(this.pathOf(stored))
    }
  }

  private date(stored: Stored, instant: number): void {
    stored.storedAt = instant
    try {
      utimesSync(this.pathOf(stored), new Date(instant), new Date(instant))
    } catch {
      // The record is stored all the same, with the system's own time.
    }
  }

  private find(head: Head): Stored | undefined {
    const stored = this.stored.get(keyOf(head))
    return stored?.head.id === head.id ? stored : undefined
  }

  private hold(stored: Stored): void {
    const older = this.stored.get(keyOf(stored.head))
    if (older) this.drop([older.head])
    this.stored.set(keyOf(stored.head), stored)
    this.lastPosition = Math.max(this.lastPosition, stored.position)
  }

  private note(record: BoardRecord | undefined): void {
    const charter = record && charterIn(this.board, record)
    if (charter) this.charter = { ...charter, owner: record.writer }
  }

  /** A damaged record is dropped, so that its writer is not blamed for it and posts it again. */
  private readRecord(head: Head): BoardRecord | undefined {
    const stored = this.find(head)
    if (!stored) return undefined
    const path = this.pathOf(stored)
    const record = existsSync(path) ? parseRecord(readFileSync(path)) : undefined
    if (record?.id === head.id) return record
    this.drop([head])
    return undefined
  }

  private readHead(name: string): Stored | undefined {
    const [, position, id] = NAME.exec(name) ?? []
    if (!id) return undefined
    const file = openSync(join(this.folder, name), 'r')
    try {
      const start = Buffer.alloc(HEAD_BYTES)
      const record = parseRecord(start.subarray(0, readSync(file, start)))
      if (!record) return undefined
      const { writer, slot, version, reader } = record
      const text = Buffer.from(id, 'hex').toString('base64url')
      const { size, mtimeMs: storedAt } = fstatSync(file)
      return { position: Number(position), storedAt, head: { id: text, writer, slot, version, reader, size } }
    } finally {
      closeSync(file)
    }
  }

  private pathOf({ position, head }: Stored): string {
    return join(this.folder, `${position}-${Buffer.from(head.id, 'base64url').toString('hex')}`)
  }
}
