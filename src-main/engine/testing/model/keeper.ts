/** A relay's one board, in the model. Records are plain objects, and all that is new reaches everyone at once. */
import type { Charter } from '../../../board/charter.ts'
import { keyOf } from '../../../board/record.ts'
import type { ModelSession } from './session.ts'

export interface ModelRecord {
  id: string
  writer: string
  slot: string
  version: number
  reader?: string
  charter?: Charter
  entry?: object
  secret?: string
  /** What the product would seal to one reader, and that reader's key. */
  sealed?: { key: string; content: unknown }
}

export class ModelKeeper {
  readonly address = '/ip4/127.0.0.1/tcp/1/p2p/12D3KooWFASjGumgunoJTwvxi7ULEH6Lz16Bs9F54iaQwXbXR8N4'
  backsUp = true
  readonly readers = new Set<ModelSession>()
  private records = new Map<string, ModelRecord>()
  private charter: ModelRecord | undefined

  snapshot() {
    return new Map(this.records)
  }

  restart(records: Map<string, ModelRecord>) {
    this.records = new Map(records)
    this.charter = [...records.values()].find(({ charter }) => charter)
    for (const session of [...this.readers]) this.open(session)
  }

  /** Brings a session's copy and the board up to each other, if the charter lets it in. */
  open(session: ModelSession) {
    const own = session.replica.records()
    for (const record of own) if (record.charter) this.put(record)
    if (!this.admits(session)) return this.turnAway(session)
    this.readers.add(session)
    session.access.deniedBy = undefined
    for (const record of this.records.values()) this.deliver(record, session)
    for (const record of session.replica.records()) this.post(record, session)
    for (const reader of this.readers) reader.touch()
  }

  close(session: ModelSession) {
    if (this.readers.delete(session)) for (const reader of this.readers) reader.touch()
  }

  post(record: ModelRecord, from: ModelSession) {
    if (!this.readers.has(from)) return
    from.replica.place(record.id)
    this.put(record)
  }

  private put(record: ModelRecord) {
    const key = keyOf(record)
    if ((this.records.get(key)?.version ?? -1) >= record.version) return
    this.records.delete(key)
    this.records.set(key, record)
    const news = record.reader
      ? [...this.records.values()].filter((other) => isWrittenWith(other, record))
      : [record]
    for (const reader of this.readers) for (const each of news) this.deliver(each, reader)
    if (!record.charter) return
    this.charter = record
    for (const reader of [...this.readers]) if (!this.admits(reader)) this.turnAway(reader)
  }

  private deliver(record: ModelRecord, to: ModelSession) {
    const { self } = to.state
    const isFor = ({ reader }: ModelRecord) => reader === self
    const mayRead =
      !record.reader ||
      isFor(record) ||
      record.writer === self ||
      (this.backsUp &&
        [...this.records.values()].some((other) => isWrittenWith(other, record) && isFor(other)))
    if (mayRead) to.receive(record)
  }

  private admits({ state }: ModelSession) {
    const { members = [], passes = [] } = this.charter?.charter ?? {}
    if (state.role === 'organiser' || members.includes(state.self)) return true
    return state.links.some(({ proof }) => passes.includes(proof.pass))
  }

  private turnAway(session: ModelSession) {
    for (const record of this.records.values())
      if (record.reader === session.state.self) session.receive(record)
    this.close(session)
    session.access.deniedBy = 'relay'
    session.touch()
  }
}

const isWrittenWith = (one: ModelRecord, other: ModelRecord) =>
  one.reader !== undefined && one.writer === other.writer && one.version === other.version
