/** An app's end of a stream to a keeper. It brings the replica and the board up to each other, and keeps them so. */
import type { Stream } from '../network/network.ts'
import { CHARTER_SLOT, charterIn, type Proof } from './charter.ts'
import { decodeFrame, encodeFrame, MAX_PROOFS, type BoardFrame } from './messages.ts'
import { Outbox } from './outbox.ts'
import { overQuota, QUOTA } from './quota.ts'
import { isGenuine, parseRecord, type BoardRecord } from './record.ts'
import type { Replica } from './replica.ts'

/** A keeper that owes an answer and sends nothing for this long is given up. */
const PATIENCE_MS = 30_000

export interface ClientSetup {
  board: string
  owner: string
  self: string
  proofs: Proof[]
  replica: Replica
  /** Whether this keeper may be given the board if it has none. */
  mayFound: boolean
  /** A new record, which the replica now holds. */
  received(record: BoardRecord): void
  /** `writer` is whom the record names, who may have had nothing to do with it. */
  setAside(writer: string, why: string): void
  changed(): void
}

export class BoardClient {
  state: 'opening' | 'synced' | 'denied' | 'closed' = 'opening'
  /** Who else has the board open, as the keeper tells it. */
  present: string[] = []
  /** The keeper's cause for denying the board, or for refusing a record of this app's own. */
  refusal: string | undefined
  /** Resolves when the state is no longer `opening`. */
  readonly opened: Promise<void>
  private readonly settle: () => void
  private readonly outbox: Outbox
  /** Sent and not yet answered, with whether each is this app's own. */
  private readonly unanswered = new Map<string, boolean>()
  private timer: NodeJS.Timeout | undefined

  constructor(
    readonly stream: Stream,
    private readonly setup: ClientSetup,
  ) {
    const { board, owner, proofs, replica, mayFound } = setup
    const { promise, resolve } = Promise.withResolvers<undefined>()
    this.opened = promise
    this.settle = () => resolve(undefined)
    this.outbox = new Outbox(stream, replica)
    // One's own unacknowledged records are not listed, so that a keeper that has them shows where they stand.
    const have = replica.records().flatMap((record) => (replica.isAcknowledged(record) ? record.id : []))
    const charter = mayFound ? replica.find({ writer: owner, slot: CHARTER_SLOT }) : undefined
    void stream.send(
      encodeFrame({
        type: 'open',
        board,
        proofs: proofs.slice(-MAX_PROOFS),
        charter: charter?.bytes.toString('base64'),
        have: have.slice(0, QUOTA.board.records),
      }),
    )
    stream.listen({ frame: (frame) => this.hear(decodeFrame(frame)), closed: () => this.end('closed') })
    this.watch()
  }

  /** Whether the keeper has answered all that it was sent. */
  get idle(): boolean {
    return this.state === 'synced' && this.unanswered.size === 0
  }

  /** Before the first exchange is over there is no need: that ends by sending whatever the keeper lacks. */
  post(record: BoardRecord): void {
    if (this.state !== 'synced' || this.unanswered.has(record.id)) return
    const { replica, self } = this.setup
    for (const id of this.unanswered.keys()) if (!replica.read({ id })) this.unanswered.delete(id)
    this.unanswered.set(record.id, record.writer === self)
    this.outbox.add(record)
    if (!this.timer) this.watch()
  }

  close(): void {
    this.outbox.close()
    this.end('closed')
  }

  private hear(frame: BoardFrame | undefined): void {
    if (this.state === 'closed' || this.state === 'denied') return
    const { replica, changed } = this.setup
    switch (frame?.type) {
      case 'record':
        this.receive(frame.bytes)
        break
      case 'synced': {
        this.state = 'synced'
        const lacking = new Set(frame.lacking)
        for (const record of replica.records())
          if (lacking.has(record.id) || !replica.isAcknowledged(record)) this.post(record)
        this.settle()
        break
      }
      case 'present':
        this.present = frame.peers
        break
      case 'stored':
        if (this.unanswered.delete(frame.id)) replica.acknowledge(frame.id)
        break
      case 'refused':
        if (this.unanswered.get(frame.id)) this.refusal = frame.reason
        this.unanswered.delete(frame.id)
        break
      case 'denied':
        this.refusal = frame.reason
        this.stream.close()
        return this.end('denied')
      default:
        return this.close()
    }
    this.watch()
    if (this.state === 'synced') changed()
  }

  private receive(bytes: Uint8Array): void {
    const { board, owner, replica, received, setAside } = this.setup
    const record = parseRecord(bytes)
    if (!record) return this.close()
    if (replica.read(record)) return replica.acknowledge(record.id)
    if (!isGenuine(board, record)) return setAside(record.writer, 'its signature is forged')
    if (record.version <= (replica.find(record)?.version ?? -1)) return
    // A keeper that ignores the quotas must not fill this disk.
    const charter = replica.find({ writer: owner, slot: CHARTER_SLOT })
    const heads = replica.records()
    const members = (charter && charterIn(board, charter)?.members) ?? []
    const full = overQuota(heads, record, owner, members)
    if (full) return setAside(record.writer, full)
    replica.add(record)
    replica.acknowledge(record.id)
    received(record)
  }

  private watch(): void {
    clearTimeout(this.timer)
    const waiting = this.state === 'opening' || (this.state === 'synced' && this.unanswered.size > 0)
    this.timer = waiting ? setTimeout(() => this.giveUp(), PATIENCE_MS) : undefined
  }

  private giveUp(): void {
    this.stream.close()
    this.end('closed')
  }

  private end(state: 'denied' | 'closed'): void {
    if (this.state === 'closed' || this.state === 'denied') return
    this.state = state
    this.present = []
    this.watch()
    this.settle()
    this.setup.changed()
  }
}
