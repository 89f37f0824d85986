/**
 * The one record that a keeper can read: who may use the board. Its owner's key is part of the board's id, so
 * nobody else can write it. An invitation's secret gives a pass, a signing key of which the charter lists the
 * public half, so a keeper never holds anything that would let it in elsewhere.
 */
import { sha256 } from '#platform/crypto'
import * as z from 'zod'
import { memoize } from '../../shared/memoize.ts'
import { parseFrame } from '../network/json-frames.ts'
import { bodyOf, type BoardRecord } from './record.ts'
import { isSigned, type Signer } from './signing.ts'

export const CHARTER_SLOT = '0'.repeat(32)

export const tokenSchema = z.string().regex(/^[0-9a-f]{32}$/)
export const peerSchema = z.string().regex(/^[0-9A-Za-z]{1,100}$/)

const charterSchema = z.strictObject({
  /** With the owner, it gives the board's id. */
  name: tokenSchema,
  passes: z.array(peerSchema).max(128),
  /** They need no pass, and share a quota that those with only a pass cannot use up. */
  members: z.array(peerSchema).max(128),
  /** When the board is of no more use. A keeper may keep it for less. */
  expires: z.int(),
})
export type Charter = z.output<typeof charterSchema>

/** A pass, and its signature on the identity that shows it. */
export const proofSchema = z.strictObject({ pass: peerSchema, signature: z.base64().max(88) })
export type Proof = z.output<typeof proofSchema>

const token = (...parts: string[]): string => sha256(JSON.stringify(parts)).toString('hex', 0, 16)

/** A hash, so that a keeper does not learn the plan's id. */
export const boardName = (plan: string): string => token('tacit/2 board name', plan)

export const boardId = (owner: string, name: string): string => token('tacit/2 board', owner, name)

const readCharter = memoize((record: BoardRecord): { board: string; charter: Charter } | undefined => {
  const charter = parseFrame(charterSchema, bodyOf(record))
  return charter && { board: boardId(record.writer, charter.name), charter }
})

/** Undefined unless this is that board's charter, by its owner. */
export function charterIn(board: string, record: BoardRecord): Charter | undefined {
  if (record.slot !== CHARTER_SLOT) return undefined
  const found = readCharter(record)
  return found?.board === board ? found.charter : undefined
}

export function prove(pass: Signer, board: string, peer: string): Proof {
  return { pass: pass.id, signature: pass.sign('pass', Buffer.from(board + peer)).toString('base64') }
}

export function isProof({ pass, signature }: Proof, board: string, peer: string): boolean {
  return isSigned(pass, 'pass', Buffer.from(board + peer), Buffer.from(signature, 'base64'))
}
