import {
  MAX_MESSAGE_BYTES,
  MAX_UNREAD_BYTES,
  MAX_UNREAD_MESSAGES,
  PeerFault,
  type Channel,
  type Envelope,
} from './channel.ts'

export interface Traffic {
  /** The longest chain of messages, each sent after the last arrived, that this party has seen. */
  rounds: number
  /** Messages and payload bytes sent by this party. */
  messages: number
  bytes: number
}

/** Carries a message to another party's `deliver`, with its position in the chain of rounds. */
export type Transmit = (to: number, message: Uint8Array, round: number) => Promise<void> | void

interface Letter extends Envelope {
  round: number
  arrival: number
}

interface Reader {
  from: number | undefined
  resolve(letter: Envelope): void
  reject(error: Error): void
}

/** The part of a Channel that every transport shares: bounded queues, waiting readers and counts. */
export class Mailbox implements Channel {
  readonly traffic: Traffic = { rounds: 0, messages: 0, bytes: 0 }
  /**
   * Whether messages to a party carry their round. The count tells how much was said among others in
   * between, so a party who may not know that gets 0, and can count only its own turns.
   */
  showsRounds: (to: number) => boolean = () => true
  private readonly queues: Letter[][]
  private readonly unreadBytes: number[]
  private readers: Reader[] = []
  private arrivals = 0
  private lastRoundRead = 0
  private failure: Error | undefined

  constructor(
    readonly self: number,
    readonly parties: number,
    private readonly transmit: Transmit,
  ) {
    this.queues = Array.from({ length: parties }, () => [])
    this.unreadBytes = new Array<number>(parties).fill(0)
  }

  async send(to: number, message: Uint8Array): Promise<void> {
    if (this.failure) throw this.failure
    if (to === this.self || !this.queues[to]) throw new RangeError(`There is no other party ${to}`)
    if (message.length > MAX_MESSAGE_BYTES) throw new RangeError('The message is too large for a channel')
    const round = this.lastRoundRead + 1
    this.traffic.rounds = Math.max(this.traffic.rounds, round)
    this.traffic.messages++
    this.traffic.bytes += message.length
    await this.transmit(to, message, this.showsRounds(to) ? round : 0)
  }

  async receive(from: number): Promise<Uint8Array> {
    return (await this.next(from)).message
  }

  receiveAny(): Promise<Envelope> {
    return this.next(undefined)
  }

  /** Called by the transport for each whole message. */
  deliver(from: number, message: Uint8Array, round: number): void {
    if (this.failure) return
    const letter = { from, message, round, arrival: this.arrivals++ }
    const waiting = this.readers.findIndex((reader) => (reader.from ?? from) === from)
    if (waiting >= 0) return this.readers.splice(waiting, 1)[0].resolve(this.read(letter))
    this.queues[from].push(letter)
    this.unreadBytes[from] += message.length
    if (this.unreadBytes[from] > MAX_UNREAD_BYTES || this.queues[from].length > MAX_UNREAD_MESSAGES)
      this.fail(new PeerFault(from, 'sent more than the protocol allows'))
  }

  /** Ends the channel: every waiting and later call rejects with the first error given here. */
  fail(error: Error): void {
    this.failure ??= error
    for (const queue of this.queues) queue.length = 0
    for (const reader of this.readers.splice(0)) reader.reject(this.failure)
  }

  /** Whom this party is waiting to hear from, if it is waiting. */
  get awaited(): number | 'anyone' | undefined {
    return this.readers.length === 0 ? undefined : (this.readers[0].from ?? 'anyone')
  }

  /** The sender of the oldest unread message. */
  get unreadFrom(): number | undefined {
    let oldest: Letter | undefined
    for (const [head] of this.queues) if (head && (!oldest || head.arrival < oldest.arrival)) oldest = head
    return oldest?.from
  }

  private next(from: number | undefined): Promise<Envelope> {
    if (this.failure) return Promise.reject(this.failure)
    const sender = from ?? this.unreadFrom
    const letter = sender === undefined ? undefined : this.queues[sender].shift()
    if (!letter) return new Promise((resolve, reject) => this.readers.push({ from, resolve, reject }))
    this.unreadBytes[letter.from] -= letter.message.length
    return Promise.resolve(this.read(letter))
  }

  private read({ from, message, round: shown }: Letter): Envelope {
    const round = shown || Math.max(1, this.traffic.rounds)
    this.lastRoundRead = Math.max(this.lastRoundRead, round)
    this.traffic.rounds = Math.max(this.traffic.rounds, round)
    return { from, message }
  }
}
