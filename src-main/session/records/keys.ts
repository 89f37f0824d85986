/**
 * What a secret is used for. A link's secret gives a pass, which a keeper can check, and the key to that link's
 * door. The door holds the board's key, under which all other records are encrypted. A keeper gets neither key.
 */
import { hmacSha256, openGcm, randomBytes, sealGcm } from '#platform/crypto'
import { boardId, boardName } from '../../board/charter.ts'
import { signerOf, type Signer } from '../../board/signing.ts'

const NONCE_BYTES = 12

/** `secret` is 128 or 256 random bits, in hex. */
const derive = (secret: string, purpose: string): Buffer =>
  hmacSha256(Buffer.from(secret, 'hex'), `tacit/2 ${purpose}`)

export const newBoardKey = (): string => randomBytes(32).toString('hex')

export const boardOf = ({ id, organiserPeer }: { id: string; organiserPeer: string }): string =>
  boardId(organiserPeer, boardName(id))

export const passOf = (secret: string): Signer => signerOf(derive(secret, 'pass'))

/** To a keeper, a slot says nothing of what is in it. */
export const slotOf = (secret: string, name: string): string =>
  derive(secret, `slot ${name}`).toString('hex', 0, 16)

/** AES-256-GCM. `context` names the writer and the slot, so that a body cannot be copied into another record. */
export function encrypt(secret: string, context: string, text: Uint8Array): Buffer {
  const nonce = randomBytes(NONCE_BYTES)
  return Buffer.concat([nonce, sealGcm(derive(secret, 'records'), nonce, Buffer.from(context), text)])
}

export function decrypt(secret: string, context: string, body: Buffer): Buffer | undefined {
  const nonce = body.subarray(0, NONCE_BYTES)
  return openGcm(derive(secret, 'records'), nonce, Buffer.from(context), body.subarray(NONCE_BYTES))
}
