/**
 * An app's own copy of a board, from which a keeper that lost it can be filled again. It only moves forward:
 * an older version of a record is ignored. It is stored as a log, one document for each batch of changes.
 */
import * as z from 'zod'
import type { Store } from '../store/store.ts'
import { keyOf, parseRecord, type BoardRecord, type Head } from './record.ts'

/** So many more than the last compaction left. */
const MAX_SEGMENTS = 48
/** A compaction writes pieces of about this size, so that a large board is never in memory as text all at once. */
const PIECE_BYTES = 2 ** 21

/** A stored format. `placed` names records that a keeper has acknowledged, in its order. */
const segmentSchema = z.strictObject({
  records: z.array(z.base64()),
  placed: z.array(z.string()),
  dropped: z.array(z.string()).optional(),
})
type Segment = Omit<z.output<typeof segmentSchema>, 'records'> & { records: BoardRecord[] }

export class Replica {
  /** Rises with every change. */
  revision = 0
  /** By key, in the keeper's order as far as that is known. */
  private readonly held = new Map<string, BoardRecord>()
  private readonly byId = new Map<string, BoardRecord>()
  private readonly acknowledged = new Set<string>()
  private unsaved: Segment = { records: [], placed: [] }
  private segments: number[] = []
  private compacted = 0

  /** `name` begins the names of its documents. Without a store it lives in memory. */
  constructor(
    private readonly store?: Store,
    private readonly name: `board-${string}` = 'board-',
  ) {
    const own = store?.names(`${name}-`) ?? []
    this.segments = own.map((each) => Number(each.slice(name.length + 1))).sort((a, b) => a - b)
    for (const number of this.segments) {
      const {
        records = [],
        placed = [],
        dropped = [],
      } = store?.read(`${name}-${number}`, segmentSchema) ?? {}
      for (const id of dropped) this.forget(id)
      for (const text of records) {
        const record = parseRecord(Buffer.from(text, 'base64'))
        if (record) this.hold(record)
      }
      for (const id of placed) this.order(id)
    }
  }

  /** Those that a keeper has acknowledged, in its order, then the rest. */
  records(): BoardRecord[] {
    const all = [...this.held.values()]
    return [
      ...all.filter(({ id }) => this.acknowledged.has(id)),
      ...all.filter(({ id }) => !this.acknowledged.has(id)),
    ]
  }

  find(key: Pick<Head, 'writer' | 'slot'>): BoardRecord | undefined {
    return this.held.get(keyOf(key))
  }

  read({ id }: Pick<Head, 'id'>): Uint8Array | undefined {
    return this.byId.get(id)?.bytes
  }

  isAcknowledged({ id }: Pick<Head, 'id'>): boolean {
    return this.acknowledged.has(id)
  }

  /** Takes a genuine record, in memory until `save`. False if it is no newer than the one held. */
  add(record: BoardRecord): boolean {
    if (!this.hold(record)) return false
    this.unsaved.records.push(record)
    return true
  }

  /** A keeper has the record, and it is the next in that keeper's order. */
  acknowledge(id: string): void {
    if (this.order(id)) this.unsaved.placed.push(id)
  }

  /** Stores records and then holds them, all or none. Nothing may be passed on before this returns. */
  commit(records: BoardRecord[], acknowledged: string[] = []): void {
    this.write({
      ...this.unsaved,
      records: [...this.unsaved.records, ...records],
      placed: [...this.unsaved.placed, ...acknowledged],
    })
    for (const record of records) this.hold(record)
    for (const id of acknowledged) this.order(id)
    this.compact()
  }

  drop(heads: Head[]): void {
    this.save()
    for (const { id } of heads) this.forget(id)
    this.unsaved.dropped = heads.map(({ id }) => id)
  }

  save(): void {
    const { records, placed, dropped = [] } = this.unsaved
    if (records.length + placed.length + dropped.length > 0) this.commit([])
  }

  erase(): void {
    this.remove(0, Infinity)
  }

  private hold(record: BoardRecord): boolean {
    const older = this.find(record)
    if (older && older.version >= record.version) return false
    if (older) this.forget(older.id)
    this.held.set(keyOf(record), record)
    this.byId.set(record.id, record)
    this.revision++
    return true
  }

  private forget(id: string): void {
    const record = this.byId.get(id)
    if (record) this.held.delete(keyOf(record))
    this.byId.delete(id)
    this.acknowledged.delete(id)
    this.revision++
  }

  /** A record keeps the position that it was first given, so a keeper cannot reorder what an app has seen. */
  private order(id: string): boolean {
    const record = this.byId.get(id)
    if (!record || this.acknowledged.has(id)) return false
    this.held.delete(keyOf(record))
    this.held.set(keyOf(record), record)
    this.acknowledged.add(id)
    this.revision++
    return true
  }

  private write(segment: Segment): void {
    const number = (this.segments.at(-1) ?? 0) + 1
    if (this.store) {
      const records = segment.records.map(({ bytes }) => bytes.toString('base64'))
      this.store.write(`${this.name}-${number}`, { ...segment, records })
      this.segments.push(number)
    }
    this.unsaved = { records: [], placed: [] }
  }

  /** The old segments go only once all the new ones are stored. If they cannot be, the old serve as they are. */
  private compact(): void {
    const old = this.segments.length
    if (old <= this.compacted + MAX_SEGMENTS) return
    try {
      for (const records of inPieces(this.records()))
        this.write({
          records,
          placed: records.filter((record) => this.isAcknowledged(record)).map(({ id }) => id),
        })
    } catch {
      return this.remove(old, Infinity)
    }
    this.remove(0, old)
    this.compacted = this.segments.length
  }

  private remove(from: number, count: number): void {
    for (const number of this.segments.splice(from, count)) this.store?.remove(`${this.name}-${number}`)
  }
}

function inPieces(records: BoardRecord[]): BoardRecord[][] {
  const pieces: BoardRecord[][] = []
  let room = 0
  for (const record of records) {
    if (room <= 0) {
      pieces.push([])
      room = PIECE_BYTES
    }
    pieces[pieces.length - 1].push(record)
    room -= record.size
  }
  return pieces
}
