/**
 * A Channel in the paper's terms: agents are numbered from 1, and all that arrives is checked here.
 * A message is its kind, the number k of the agent whose turn it serves, and a body.
 */
import { nextTurn } from '#platform/runtime'
import { PeerFault, type Channel, type Envelope } from '../channel.ts'
import { readInteger, writeInteger } from './numbers.ts'

export interface Kind {
  id: number
  /** Bytes of the one integer in its body. Absent where the body is a list. */
  width?: number
}

export const MSG = {
  // Before and after the search
  TABLE: { id: 1 },
  RESULT: { id: 2, width: 4 },
  // Algorithm 1
  CPA: { id: 3 },
  BACKTRACK: { id: 4 },
  CHECK_SOLUTION: { id: 5, width: 0 },
  SOLUTION_ANS: { id: 6, width: 1 },
  TERMINATE: { id: 7, width: 1 },
  INVOKE_PROTOCOL_3: { id: 8, width: 0 },
  // Protocols 2 and 3: x_ij and s_j
  SHARE: { id: 9, width: 8 },
  SUM_OF_SHARES: { id: 10, width: 8 },
  // Protocol 4: s_k + r
  MASKED_SHARE: { id: 11, width: 9 },
  // Protocol 5: g's root, g^a or g^(s+b), h(W), and T's answer
  GENERATOR: { id: 12, width: 16 },
  POWER: { id: 13, width: 16 },
  HASHES: { id: 14 },
  ANSWER: { id: 15, width: 1 },
} as const satisfies Record<string, Kind>

type IntegerKind = Required<Kind>

export interface Heading {
  from: number
  id: number
  k: number
}

export const HEADER_BYTES = 2
const BUSY_MS = 20

export class Wire {
  readonly self: number
  readonly n: number
  private peeked: Envelope | undefined
  private rested = performance.now()

  constructor(private readonly channel: Channel) {
    this.self = channel.self + 1
    this.n = channel.parties
  }

  send(to: number, kind: IntegerKind, k: number, value = 0n): Promise<void> {
    const message = blank(kind, k, kind.width)
    writeInteger(message, HEADER_BYTES, kind.width, value)
    return this.channel.send(to - 1, message)
  }

  async receive(from: number, kind: IntegerKind, k: number, below?: bigint): Promise<bigint> {
    const message = this.check(await this.next(from), from, kind, k, [kind.width])
    const value = readInteger(message, HEADER_BYTES, kind.width)
    if (below !== undefined && value >= below) throw this.fault(from, 'sent a number out of range')
    return value
  }

  sendFlag(to: number, kind: IntegerKind, k: number, flag: boolean): Promise<void> {
    return this.send(to, kind, k, flag ? 1n : 0n)
  }

  async receiveFlag(from: number, kind: IntegerKind, k: number): Promise<boolean> {
    return (await this.receive(from, kind, k, 2n)) === 1n
  }

  sendBytes(to: number, kind: Kind, k: number, body: Uint8Array): Promise<void> {
    const message = blank(kind, k, body.length)
    message.set(body, HEADER_BYTES)
    return this.channel.send(to - 1, message)
  }

  async receiveBytes(from: number, kind: Kind, k: number, length: number): Promise<Uint8Array> {
    return this.check(await this.next(from), from, kind, k, [length]).subarray(HEADER_BYTES)
  }

  /** A list of 32-bit numbers. */
  sendWords(to: number, kind: Kind, k: number, words: ArrayLike<number>): Promise<void> {
    const message = blank(kind, k, 4 * words.length)
    for (let at = 0; at < 4 * words.length; at++)
      message[HEADER_BYTES + at] = words[at >> 2] >>> (8 * (~at & 3))
    return this.channel.send(to - 1, message)
  }

  async receiveWords(from: number, kind: Kind, k: number, counts: number[]): Promise<number[]> {
    const lengths = counts.map((count) => 4 * count)
    const message = this.check(await this.next(from), from, kind, k, lengths)
    const words: number[] = []
    for (let at = HEADER_BYTES; at < message.length; at += 4)
      words.push(
        ((message[at] << 24) | (message[at + 1] << 16) | (message[at + 2] << 8) | message[at + 3]) >>> 0,
      )
    return words
  }

  /** Waits for a message, from one agent or anyone, and leaves it for the protocol that it belongs to. */
  async peek(from?: number): Promise<Heading> {
    const envelope =
      from === undefined
        ? await this.channel.receiveAny()
        : { from: from - 1, message: await this.next(from) }
    this.peeked = envelope
    return { from: envelope.from + 1, id: envelope.message[0], k: envelope.message[1] }
  }

  /** Lets the event loop turn now and then: in memory, waiting for a message does not. */
  async breathe(): Promise<void> {
    if (performance.now() - this.rested < BUSY_MS) return
    await nextTurn()
    this.rested = performance.now()
  }

  fault(agent: number, reason = 'sent a message out of turn'): PeerFault {
    return new PeerFault(agent - 1, reason)
  }

  private next(from: number): Promise<Uint8Array> | Uint8Array {
    if (this.peeked?.from !== from - 1) return this.channel.receive(from - 1)
    const { message } = this.peeked
    this.peeked = undefined
    return message
  }

  private check(message: Uint8Array, from: number, kind: Kind, k: number, lengths: number[]): Uint8Array {
    if (message[0] !== kind.id || message[1] !== k) throw this.fault(from)
    if (!lengths.includes(message.length - HEADER_BYTES))
      throw this.fault(from, 'sent a message of the wrong length')
    return message
  }
}

function blank(kind: Kind, k: number, bodyBytes: number): Uint8Array {
  const message = new Uint8Array(HEADER_BYTES + bodyBytes)
  message[0] = kind.id
  message[1] = k
  return message
}
