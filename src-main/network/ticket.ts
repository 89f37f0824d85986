/**
 * What an invitation carries in place of a relay's token. It is good for one board, until that expires, and a
 * relay checks it with nothing but its token:
 *
 *     key = scrypt(token)        tacit-ticket.<key's id>.<board>.<HMAC(key, board)>
 *
 * Whoever holds a ticket can test guesses of the token at home. scrypt makes each cost some 50 ms.
 */
import { hmacSha256, isSameSecret, scrypt } from '#platform/crypto'

const SHAPE = /^tacit-ticket\.([0-9a-f]{16})\.([0-9a-f]{32})\.[0-9a-f]{32}$/
const MAX_KEYS = 64
const keys = new Map<string, Buffer>()

export interface Ticket {
  /** The same in all tickets of one token, so that however many a peer shows, they count as one guess. */
  keyId: string
  board: string
}

/** A ticket gives no other: it is passed on as it is. */
export function ticketFor(token: string, board: string): string {
  if (!/^[0-9a-f]{32}$/.test(board)) throw new RangeError('Not a board id')
  if (parseTicket(token)) return token
  return ['tacit-ticket', keyIdOf(token), board, mac(token, `board ${board}`).slice(0, 32)].join('.')
}

export const keyIdOf = (token: string): string => mac(token, 'id').slice(0, 16)

/** What a trustee link carries. It opens the relay's trustee, and nothing else there. */
export function trusteeSecretOf(token: string): string {
  return mac(token, 'trustee').slice(0, 32)
}

/** Undefined for a token. */
export function parseTicket(text: string): Ticket | undefined {
  const [, keyId, board] = SHAPE.exec(text) ?? []
  return board ? { keyId, board } : undefined
}

export function isTicketOf(token: string, text: string): boolean {
  const ticket = parseTicket(text)
  return !!ticket && isSameSecret(Buffer.from(ticketFor(token, ticket.board)), Buffer.from(text))
}

const mac = (token: string, text: string): string => hmacSha256(stretched(token), text).toString('hex')

function stretched(token: string): Buffer {
  if (keys.size > MAX_KEYS) keys.clear()
  const key = keys.get(token) ?? scrypt(token, 'tacit/2 relay ticket')
  keys.set(token, key)
  return key
}
