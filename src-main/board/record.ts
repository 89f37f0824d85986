/**
 * A board is a set of signed records. A writer has one record in each of its slots, and replaces it with a
 * higher version. This is all that a keeper can read:
 *
 *     signature (64) | writer (32) | slot (16) | version (6) | reader (32, or zeros for everyone) | body
 */
import { base64urlnopad } from '@scure/base'
import { sha256 } from '#platform/crypto'
import { peerOfPublicKey, PUBLIC_KEY_BYTES, publicKeyOfPeer } from '../network/identity.ts'
import { isSigned, SIGNATURE_BYTES, type Signer } from './signing.ts'

const SLOT_AT = SIGNATURE_BYTES + PUBLIC_KEY_BYTES
const VERSION_AT = SLOT_AT + 16
const READER_AT = VERSION_AT + 6
export const HEAD_BYTES = READER_AT + PUBLIC_KEY_BYTES
/** A record travels in one frame. */
export const MAX_RECORD_BYTES = 1_000_000

export interface Label {
  /** 32 hex digits. */
  slot: string
  version: number
  /** The peer that it is for. A keeper sends it to nobody else but its writer, and the readers of those written with it. */
  reader?: string
}

export interface Head extends Label {
  /** A hash of the whole record. */
  id: string
  writer: string
  size: number
}

export interface BoardRecord extends Head {
  bytes: Buffer
}

/** Two records with the same key are versions of one. */
export const keyOf = ({ writer, slot }: Pick<Head, 'writer' | 'slot'>): string => `${writer} ${slot}`

export const bodyOf = ({ bytes }: BoardRecord): Buffer => bytes.subarray(HEAD_BYTES)

const signedPart = (board: string, bytes: Buffer): Buffer => sha256(board, bytes.subarray(SIGNATURE_BYTES))

export const shortHash = (data: Uint8Array | string): string =>
  base64urlnopad.encode(sha256(data).subarray(0, 16))

/** Reads a record without checking its signature. Undefined if it is too short to be one. */
export function parseRecord(raw: Uint8Array): BoardRecord | undefined {
  if (raw.length < HEAD_BYTES) return undefined
  const bytes = Buffer.from(raw)
  const reader = bytes.subarray(READER_AT, HEAD_BYTES)
  return {
    id: shortHash(bytes),
    writer: peerOfPublicKey(bytes.subarray(SIGNATURE_BYTES, SLOT_AT)),
    slot: bytes.toString('hex', SLOT_AT, VERSION_AT),
    version: bytes.readUIntBE(VERSION_AT, READER_AT - VERSION_AT),
    reader: reader.some(Boolean) ? peerOfPublicKey(reader) : undefined,
    size: bytes.length,
    bytes,
  }
}

/** The signature covers the board too, so a record cannot be replayed on another. */
export function isGenuine(board: string, { writer, bytes }: BoardRecord): boolean {
  return isSigned(writer, 'record', signedPart(board, bytes), bytes.subarray(0, SIGNATURE_BYTES))
}

export function signRecord(board: string, signer: Signer, label: Label, body: Uint8Array): BoardRecord {
  const bytes = Buffer.concat([Buffer.alloc(HEAD_BYTES), body])
  bytes.set(publicKeyOfPeer(signer.id), SIGNATURE_BYTES)
  bytes.write(label.slot, SLOT_AT, 'hex')
  bytes.writeUIntBE(label.version, VERSION_AT, READER_AT - VERSION_AT)
  if (label.reader) bytes.set(publicKeyOfPeer(label.reader), READER_AT)
  bytes.set(signer.sign('record', signedPart(board, bytes)))
  return parseRecord(bytes) as BoardRecord
}
