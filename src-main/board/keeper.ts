/**
 * Keeps one board, at a relay or in the organiser's app: it stores signed records, puts them in order and
 * passes them on. It can read the charter and nothing else, and apps trust it for nothing.
 */
import { messageOf } from '../../shared/errors.ts'
import type { Stream } from '../network/network.ts'
import { CHARTER_SLOT, charterIn, isProof, type Charter } from './charter.ts'
import { decodeFrame, encodeFrame, type BoardFrame, type Open } from './messages.ts'
import { isCrowded, overQuota, QUOTA } from './quota.ts'
import { isGenuine, parseRecord, type BoardRecord, type Head } from './record.ts'
import { Outbox } from './outbox.ts'

/** One board's storage. */
export interface BoardStorage {
  /** In the order in which they were put. */
  heads(): Head[]
  /** Undefined if it has been replaced or dropped since. */
  read(head: Head): Uint8Array | undefined
  /** Replaces the record with the same key. Returns once it is on disk, or throws with a cause that peers may read. */
  put(record: BoardRecord): void
  drop(heads: Head[]): void
}

/**
 * Which sealed shares of an envelope a holder is sent. With `all`, any one holder can post it again whole. The
 * organiser's app sends each only its `own`, or it would have to upload the long share that it holds itself.
 */
export type SharesSent = 'all' | 'own'

interface Reader {
  stream: Stream
  outbox: Outbox
  passes: string[]
}

/** The charter that an `open` brings, if it is genuine. */
export function charterOffered({ board, charter }: Open): BoardRecord | undefined {
  const record = charter === undefined ? undefined : parseRecord(Buffer.from(charter, 'base64'))
  return record && charterIn(board, record) && isGenuine(board, record) ? record : undefined
}

export function deny(stream: Stream, reason?: string): void {
  void stream.send(encodeFrame({ type: 'denied', reason: reason?.slice(0, 300) }))
  stream.close()
}

export class Keeper {
  private readonly readers = new Map<string, Reader>()
  private charter: (Charter & { owner: string }) | undefined
  private elsewhere: string[] = []

  /** `changed` is called when a record was stored, and when someone came or went. */
  constructor(
    private readonly board: string,
    private readonly storage: BoardStorage,
    private readonly changed: () => void,
    private readonly shares: SharesSent = 'all',
  ) {
    for (const head of storage.heads()) {
      const record =
        head.slot === CHARTER_SLOT ? parseRecord(storage.read(head) ?? new Uint8Array()) : undefined
      const charter = record && charterIn(board, record)
      if (charter) this.charter = { ...charter, owner: head.writer }
    }
  }

  streams(): Stream[] {
    return [...this.readers.values()].map(({ stream }) => stream)
  }

  /** Those whom the charter lists, its owner among them. */
  get members(): string[] {
    return this.charter ? [this.charter.owner, ...this.charter.members] : []
  }

  /** Takes over a stream whose first frame was `open`. */
  serve(stream: Stream, open: Open): void {
    const offered = charterOffered(open)
    const refusal = offered && this.store(offered)
    const passes = open.proofs
      .filter((proof) => isProof(proof, this.board, stream.peer))
      .map(({ pass }) => pass)
    const reader = { stream, outbox: new Outbox(stream, this.storage), passes }
    if (!this.admits(reader)) return this.turnAway(reader, this.charter ? undefined : refusal)
    // The peer has evidently lost its older stream.
    const older = this.readers.get(stream.peer)
    if (!older && this.readers.size >= QUOTA.board.readers && !this.lists(stream.peer))
      return deny(stream, 'too many are reading the board')
    this.readers.set(stream.peer, reader)
    older?.stream.close()

    const heads = this.storage.heads()
    const have = new Set(open.have)
    const kept = new Set(heads.map(({ id }) => id))
    for (const head of heads)
      if (!have.has(head.id) && this.mayRead(stream.peer, head, heads)) reader.outbox.add(head)
    this.tellPresent()
    reader.outbox.add({ type: 'synced', lacking: open.have.filter((id) => !kept.has(id)) })
    stream.listen({
      frame: (frame) => this.hear(reader, decodeFrame(frame)),
      closed: () => this.forget(reader),
    })
    this.changed()
  }

  /** Passes on a record that reached the storage some other way. */
  announce(record: BoardRecord, from?: string): void {
    const heads = this.storage.heads()
    const together = this.sharesWith(record, heads)
    for (const [peer, { outbox }] of this.readers) {
      if (peer === from || !this.mayRead(peer, record, heads)) continue
      // Those that came before the peer's own could not be known to be for it too.
      const isFirstForPeer = record.reader === peer && together.every(({ reader }) => reader !== peer)
      for (const head of [...(isFirstForPeer ? together : []), record]) outbox.add(head)
    }
    const charter = charterIn(this.board, record)
    if (charter) this.adopt({ ...charter, owner: record.writer })
  }

  /** Those to list as present besides this keeper's own readers. */
  setElsewhere(peers: string[]): void {
    if (peers.join() === this.elsewhere.join()) return
    this.elsewhere = peers
    this.tellPresent()
  }

  /** Those who watch the board without having it open. The members among them count as present. */
  setWatchers(peers: string[]): void {
    this.setElsewhere(peers.filter((peer) => this.lists(peer)))
  }

  close(): void {
    const readers = [...this.readers.values()]
    this.readers.clear()
    for (const { outbox } of readers) outbox.close()
  }

  private hear(reader: Reader, frame: BoardFrame | undefined): void {
    if (this.readers.get(reader.stream.peer) !== reader) return
    const record = frame?.type === 'record' ? parseRecord(frame.bytes) : undefined
    if (!record) return reader.stream.close()
    const { id } = record
    const reason = isGenuine(this.board, record)
      ? this.store(record, reader.stream.peer)
      : 'its signature is not its writer’s'
    reader.outbox.add(reason ? { type: 'refused', id, reason: reason.slice(0, 300) } : { type: 'stored', id })
  }

  /** Returns why not, if the record is neither stored nor outdated. */
  private store(record: BoardRecord, from?: string): string | undefined {
    const heads = this.storage.heads()
    const held = heads.find((head) => head.slot === record.slot && head.writer === record.writer)
    if (held && held.version >= record.version) return undefined
    // Those who could no longer read it would keep the old version, and differ from the rest for good.
    if (held && !held.reader && record.reader) return 'it would hide a record that everyone has been sent'
    if (record.slot === CHARTER_SLOT && !charterIn(this.board, record))
      return 'it is not this board’s charter'
    const { owner = record.writer, members = [] } = this.charter ?? {}
    const full = overQuota(heads, record, owner, members)
    if (full) return full
    try {
      this.storage.put(record)
    } catch (error) {
      return messageOf(error)
    }
    this.announce(record, from)
    this.changed()
    return undefined
  }

  /** If unlisted writers have filled their part of the board, withdrawing a pass frees it. */
  private adopt(charter: Charter & { owner: string }): void {
    const withdrawn = this.charter?.passes.some((pass) => !charter.passes.includes(pass))
    this.charter = charter
    const unlisted = withdrawn ? this.storage.heads().filter(({ writer }) => !this.lists(writer)) : []
    if (isCrowded(unlisted)) this.storage.drop(unlisted)
    for (const reader of [...this.readers.values()]) {
      if (this.admits(reader)) continue
      this.forget(reader)
      this.turnAway(reader)
    }
  }

  private mayRead(peer: string, head: Head, heads: Head[]): boolean {
    if (head.reader === undefined || head.reader === peer || head.writer === peer) return true
    return this.sharesWith(head, heads).some(({ reader }) => reader === peer)
  }

  /** The other records for one reader each that were written under the same version, as the shares of an envelope are. */
  private sharesWith({ id, writer, version, reader }: Head, heads: Head[]): Head[] {
    if (this.shares === 'own' || reader === undefined) return []
    return heads.filter(
      (other) => other.writer === writer && other.version === version && other.reader && other.id !== id,
    )
  }

  private lists(peer: string): boolean {
    return peer === this.charter?.owner || (this.charter?.members.includes(peer) ?? false)
  }

  private admits({ stream, passes }: Reader): boolean {
    return this.lists(stream.peer) || passes.some((pass) => this.charter?.passes.includes(pass))
  }

  /** The owner may have left them a word on why. */
  private turnAway({ stream, outbox }: Reader, reason?: string): void {
    for (const head of this.storage.heads())
      if (head.writer === this.charter?.owner && head.reader === stream.peer) outbox.add(head)
    outbox.add({ type: 'denied', reason: reason?.slice(0, 300) })
    outbox.close()
  }

  private forget(reader: Reader): void {
    if (this.readers.get(reader.stream.peer) !== reader) return
    this.readers.delete(reader.stream.peer)
    this.tellPresent()
    this.changed()
  }

  private tellPresent(): void {
    const peers = [...new Set([...this.readers.keys(), ...this.elsewhere])].slice(0, QUOTA.board.readers)
    for (const { outbox } of this.readers.values()) outbox.add({ type: 'present', peers })
  }
}
