/** What each connection has shown, and so what it may do: everything with the token, one plan with a ticket. */
import { timingSafeEqual } from 'node:crypto'
import { MAX_WATCHES } from '../../board/watch.ts'
import { tokenDigest, MAX_TOKENS, type AccessAnswer, type AccessRequest } from '../../network/relay-access.ts'
import { isTicketOf, parseTicket, trusteeSecretOf } from '../../network/ticket.ts'
import type { Guesses } from './guesses.ts'

export interface Grant {
  /** Whether the token was shown, or the relay has none. */
  all: boolean
  /** The plans that the peer belongs to: those of its tickets and, with the token, those that it has opened. */
  boards: Set<string>
}

export class Grants<Connection extends object> {
  private readonly granted = new WeakMap<Connection, Grant>()

  constructor(
    private readonly token: string | undefined,
    private readonly guesses: Guesses,
    /** A ticket ends with its plan's board. */
    private readonly hasEnded: (board: string) => boolean,
    private readonly isOwnTrustee: (connection: Connection) => boolean,
  ) {}

  of(connection: Connection | undefined): Grant | undefined {
    return this.token === undefined
      ? { all: true, boards: new Set() }
      : connection && this.granted.get(connection)
  }

  /** Adds to what the connection has shown before. `boards` are those of the good tickets in this request. */
  show(
    connection: Connection,
    ip: string,
    request: AccessRequest,
  ): Pick<AccessAnswer, 'access' | 'ended'> & { boards: string[] } {
    const { token } = this
    const boards: string[] = []
    let ended: true | undefined
    if (token === undefined) return { access: 'all', boards }
    // A trustee shows whatever tickets organisers hand it, so one of them could use up its ration for all. Whoever has
    // a good ticket or a trustee link can test guesses at home, and gains nothing by making tickets of them.
    const isInside = this.granted.has(connection) || this.isOwnTrustee(connection)
    const isRationed = !isInside || request.digests.length > 0
    if (isRationed && this.guesses.isSpent(ip)) return { access: 'rationed', boards }
    const grant = this.granted.get(connection) ?? { all: false, boards: new Set() }
    const wanted = Buffer.from(tokenDigest(token))
    const wrong = new Set<string>()
    for (const digest of request.digests) {
      if (timingSafeEqual(Buffer.from(digest), wanted)) grant.all = true
      else wrong.add(digest)
    }
    const keyIds = new Set<string>()
    // The newest first, and under no more keys than tokens may be shown.
    for (const text of request.tickets.toReversed()) {
      const ticket = parseTicket(text)
      if (!ticket || (isRationed && keyIds.size === MAX_TOKENS && !keyIds.has(ticket.keyId))) continue
      keyIds.add(ticket.keyId)
      if (!isTicketOf(token, text)) wrong.add(ticket.keyId)
      else if (this.hasEnded(ticket.board)) ended = true
      else boards.push(ticket.board)
    }
    for (const board of boards) addBoard(grant, board)
    if (isRationed) this.guesses.note(ip, [...wrong])
    if (!grant.all && grant.boards.size === 0) return { access: 'denied', ended, boards }
    this.granted.set(connection, grant)
    return { access: grant.all ? 'all' : 'tickets', boards }
  }

  /** Whether this is the secret of the relay's trustee link. */
  opensTrustee(ip: string, secret = ''): boolean {
    return this.token === undefined || this.isSecret(ip, secret, trusteeSecretOf(this.token))
  }

  /** A wrong one counts as a guess of the token. */
  isSecret(ip: string, secret: string, right: string): boolean {
    if (this.guesses.isSpent(ip)) return false
    const [shown, wanted] = [secret, right].map((text) => Buffer.from(tokenDigest(text)))
    const isRight = timingSafeEqual(shown, wanted)
    if (!isRight) this.guesses.note(ip, [shown.toString()])
    return isRight
  }

  /** Takes those plans' tickets from a connection. False if that leaves it nothing. */
  revoke(connection: Connection, boards: string[]): boolean {
    const grant = this.granted.get(connection)
    for (const board of boards) grant?.boards.delete(board)
    return !grant || grant.all || grant.boards.size > 0
  }
}

/** Whether the peer may use the board. If so, that plan's ticket holders may reach it from now on. */
export function mayOpen(grant: Grant, board: string): boolean {
  if (grant.all) addBoard(grant, board)
  return grant.all || grant.boards.has(board)
}

/** A relay that keeps no boards cannot tell whose plan a ticket is for, and lets it reach any holder of the token. */
export function mayReach(from: Grant, to: Grant, keepsBoards: boolean): boolean {
  return from.all || (to.all && !keepsBoards) || [...from.boards].some((board) => to.boards.has(board))
}

function addBoard({ boards }: Grant, board: string): void {
  boards.delete(board)
  boards.add(board)
  const [oldest] = boards
  if (boards.size > MAX_WATCHES.stream) boards.delete(oldest)
}
