/**
 * Between a board's records and its entries. A record's body is one byte that gives its form, and then, encrypted:
 * the length of the entry's JSON (4), the JSON, and any text that is sealed to one reader.
 */
import { messageOf } from '../../../shared/errors.ts'
import { CHARTER_SLOT, charterIn, isProof } from '../../board/charter.ts'
import { bodyOf, keyOf, signRecord, type BoardRecord } from '../../board/record.ts'
import type { Signer } from '../../board/signing.ts'
import { upgradedEntry } from '../../migrations/format-3/entries.ts'
import { Contents, type Item, type Post, type SetAside } from '../model/contents.ts'
import { entrySchema, slotName, type Entry } from '../model/entries.ts'
import { checkTerms } from './check-terms.ts'
import { decrypt, encrypt, slotOf } from './keys.ts'

const DOOR = 0
/** As written before format 4. Others have signed it, so it stays on its board until they replace it. */
const EARLIER_ENTRY = 1
const ENTRY = 2
const MAX_NOTE_BYTES = 4_096
const NOTES: Entry['kind'][] = ['introduction', 'mail', 'times']
const ADDRESSED: Entry['kind'][] = ['share', 'removal', ...NOTES]
const ORGANISERS: Entry['kind'][] = ['door', 'terms', 'removal', 'times']

export function recordOf(board: string, signer: Signer, version: number, post: Post): BoardRecord {
  if ('charter' in post)
    return signRecord(
      board,
      signer,
      { slot: CHARTER_SLOT, version },
      Buffer.from(JSON.stringify(post.charter)),
    )
  const { entry, secret, reader, sealed = new Uint8Array() } = post
  const json = Buffer.from(JSON.stringify(entry))
  const length = Buffer.alloc(4)
  length.writeUInt32BE(json.length)
  const slot = slotOf(secret, slotName(entry))
  const body = encrypt(secret, keyOf({ writer: signer.id, slot }), Buffer.concat([length, json, sealed]))
  const form = Uint8Array.of(entry.kind === 'door' ? DOOR : ENTRY)
  return signRecord(board, signer, { slot, version, reader }, Buffer.concat([form, body]))
}

const textOf = (record: BoardRecord, secret: string): Buffer | undefined =>
  decrypt(secret, keyOf(record), bodyOf(record).subarray(1))

/** Reads each record once. */
export class Reader {
  /** The secrets of one's links, by the slot of their door. */
  private doors = new Map<string, string>()
  private read = new Map<string, Item | SetAside>()

  constructor(
    private readonly board: string,
    private readonly organiserPeer: string,
  ) {}

  /** `secrets` are those of one's links. Without `key`, only doors can be read. */
  contents(records: BoardRecord[], secrets: string[], key: string | undefined): Contents {
    const contents = new Contents()
    if (secrets.join() !== [...this.doors.values()].join())
      this.doors = new Map(secrets.map((secret) => [slotOf(secret, 'door'), secret]))
    const read = new Map<string, Item | SetAside>()
    for (const record of records) {
      if (record.slot === CHARTER_SLOT) {
        contents.charter = charterIn(this.board, record) ?? contents.charter
        continue
      }
      const secret =
        bodyOf(record)[0] === DOOR && record.writer === this.organiserPeer ? this.doors.get(record.slot) : key
      if (!secret) continue
      const item = this.read.get(record.id) ?? this.open(record, secret)
      read.set(record.id, item)
      if ('entry' in item) contents.add(item)
      else contents.setAside.push(item)
    }
    this.read = read
    return contents
  }

  private open(record: BoardRecord, secret: string): Item | SetAside {
    const { id, writer, version, slot } = record
    const text = textOf(record, secret)
    if (!text) return { writer, why: 'it cannot be decrypted' }
    let entry: Entry, asWritten: object, end: number
    try {
      end = 4 + text.readUInt32BE()
      asWritten = JSON.parse(text.toString('utf8', 4, end)) as object
      const isEarlier = bodyOf(record)[0] === EARLIER_ENTRY
      entry = entrySchema.parse(isEarlier ? upgradedEntry(asWritten, text.subarray(end)) : asWritten)
    } catch {
      return { writer, why: 'it is malformed' }
    }
    const why =
      slot === slotOf(secret, slotName(entry)) ? this.faultOf(entry, record) : 'it is in the wrong slot'
    if (why) return { writer, why }
    return {
      id,
      writer,
      version,
      entry,
      asWritten,
      secret,
      sealedBytes: text.subarray(end).length,
      // Decrypted again when asked for, so that no large envelope is kept twice.
      get sealed() {
        return (textOf(record, secret) as Buffer).subarray(end)
      },
    }
  }

  private faultOf(entry: Entry, { writer, reader, size }: BoardRecord): string | undefined {
    if (reader && !ADDRESSED.includes(entry.kind)) return 'it is kept from the others'
    if (NOTES.includes(entry.kind) && size > MAX_NOTE_BYTES) return 'it is too large'
    if (ORGANISERS.includes(entry.kind) && writer !== this.organiserPeer)
      return 'only the organiser may write that'
    if (entry.kind === 'claim' && entry.proof && !isProof(entry.proof, this.board, writer))
      return 'its proof of the invitation is forged'
    try {
      if (entry.kind === 'terms') checkTerms(entry.terms, this.organiserPeer)
      return undefined
    } catch (error) {
      return `its plan cannot be used: ${messageOf(error)}`
    }
  }
}
