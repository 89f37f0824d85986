/**
 * Keeps an app in touch with a plan's board: at the relay if that can be reached, and otherwise at the organiser's
 * app. The organiser's app always keeps a copy for the guests, and passes on to the relay what they leave there.
 */
import { mismatchIn, type Attempt, type RelayAccess } from '../../../shared/api/routes.ts'
import { BoardClient } from '../../board/client.ts'
import { Keeper } from '../../board/keeper.ts'
import { decodeFrame, type Open } from '../../board/messages.ts'
import type { BoardRecord } from '../../board/record.ts'
import type { Replica } from '../../board/replica.ts'
import { attemptsOf, type Stream, type Network } from '../../network/network.ts'
import { greet } from './greeting.ts'
import { Retry } from './retry.ts'
import type { Timing } from '../rules/timing.ts'
import type { BoardLocation } from '../rules/contacts.ts'

export interface AccessSetup {
  plan: string
  board: string
  organiserPeer: string
  network: Network
  timing: Timing
  replica: Replica
  setAside(writer: string, why: string): void
  changed(): void
}

interface CallBack {
  addresses: string[]
  retry: Retry
  attempts?: Attempt[]
}

/** The stream, unless it takes longer than that to open. */
async function soon(dialling: Promise<Stream | undefined>, ms: number): Promise<Stream | undefined> {
  const late = Promise.withResolvers<undefined>()
  const timer = setTimeout(() => late.resolve(undefined), ms)
  const stream = await Promise.race([dialling, late.promise])
  clearTimeout(timer)
  if (!stream) void dialling.then((unwanted) => unwanted?.close())
  return stream
}

export class Access {
  /** What the last try met at the relays, and at the organiser. Both are undefined until there has been one. */
  attempts: { relays?: Attempt[]; organiser?: Attempt[] } = {}
  /** Who turned this app away at the last try. */
  deniedBy: 'relay' | 'organiser' | undefined
  /** The cause that a keeper gave for not storing a record, or the board. */
  refusal: string | undefined
  private relay: { client: BoardClient; access: RelayAccess } | undefined
  private direct: BoardClient | undefined
  private readonly keeper: Keeper | undefined
  private readonly retry: Retry
  private readonly callBacks = new Map<string, CallBack>()
  private readonly boardless = new Set<string>()
  private location: BoardLocation | undefined

  constructor(private readonly setup: AccessSetup) {
    const { board, organiserPeer, network, timing, replica, changed } = setup
    this.retry = new Retry(timing, () => this.connect(), changed)
    if (organiserPeer !== network.id) return
    const put = (record: BoardRecord): void => {
      try {
        replica.commit([record], [record.id])
      } catch {
        // The error's own words could hold a path.
        throw new Error('the organiser’s app cannot write to its disk')
      }
      this.relay?.client.post(record)
    }
    const storage = {
      heads: () => replica.records(),
      read: replica.read.bind(replica),
      drop: replica.drop.bind(replica),
      put,
    }
    this.keeper = new Keeper(board, storage, changed, 'own')
  }

  /** The relay whose board is open now. */
  get relayReached(): RelayAccess | undefined {
    return this.relay?.client.state === 'synced' ? this.relay.access : undefined
  }

  /** Whether a board other than one's own is open. */
  get reached(): boolean {
    return this.clients().some(({ state }) => state === 'synced')
  }

  /** Whether a try to reach the board has ended. */
  get hasTried(): boolean {
    return (this.attempts.relays ?? this.attempts.organiser) !== undefined
  }

  /** Whether the keepers have answered all that they were sent, or a try has just failed. */
  get quiet(): boolean {
    const clients = this.clients()
    if (clients.length > 0) return clients.every(({ idle }) => idle)
    return !this.isWanted() || (!this.retry.trying && this.hasTried)
  }

  get present(): string[] {
    const here = this.keeper?.streams().map(({ peer }) => peer) ?? []
    return [...new Set([this.setup.network.id, ...here, ...this.clients().flatMap(({ present }) => present)])]
  }

  streamTo(peer: string): Stream | undefined {
    return peer === this.setup.organiserPeer
      ? this.direct?.stream
      : this.keeper?.streams().find((stream) => stream.peer === peer)
  }

  attemptsAt(peer: string): Attempt[] | undefined {
    return peer === this.setup.organiserPeer ? this.attempts.organiser : this.callBacks.get(peer)?.attempts
  }

  /** Says where to look for the board from now on, or with nothing, to let go of it. */
  follow(location: BoardLocation | undefined): void {
    const where = (each?: BoardLocation): string =>
      JSON.stringify([each?.relays, each?.organiserAddresses, each?.proofs])
    const moved = location && this.location && where(location) !== where(this.location)
    this.location = location
    for (const client of this.clients())
      this.refusal = client.refusal ?? (client.idle ? undefined : this.refusal)
    // A record that was refused is offered again on the next stream.
    for (const client of this.clients()) if (!location || (client.refusal && client.idle)) client.close()
    if (this.relayReached) this.direct?.close()
    this.keeper?.setElsewhere([this.setup.network.id, ...(this.relay?.client.present ?? [])])
    this.retry.want(this.isWanted() ? { resting: location?.resting } : undefined)
    if (moved) this.retry.hurry()
    this.scheduleCallBacks(location?.absent ?? new Map(), location?.resting ?? true)
  }

  /** Passes on this app's own records, which its replica has stored. */
  publish(records: BoardRecord[]): void {
    for (const record of records) {
      this.keeper?.announce(record)
      for (const client of this.clients()) client.post(record)
    }
  }

  /** The network has changed. */
  hurry(): void {
    this.boardless.clear()
    this.retry.hurry()
    for (const { retry } of this.callBacks.values()) retry.hurry()
  }

  /** The organiser's side of a stream that opens the board. */
  serve(stream: Stream, open: Open): void {
    if (this.keeper) this.keeper.serve(stream, open)
    else stream.close()
  }

  /** A guest's side of a stream that the organiser opened. */
  answerCallBack(stream: Stream): void {
    if (!this.location || this.relayReached) return stream.close()
    this.direct?.close()
    this.direct = this.open(stream, false)
  }

  close(): void {
    this.follow(undefined)
    this.keeper?.close()
  }

  private clients(): BoardClient[] {
    return [this.relay?.client, this.direct].flatMap((client) =>
      client?.state === 'synced' || client?.state === 'opening' ? client : [],
    )
  }

  private candidates(): RelayAccess[] {
    return this.location?.relays.filter(({ address }) => !this.boardless.has(address)) ?? []
  }

  private isWanted(): boolean {
    if (!this.location || this.relayReached) return false
    return this.candidates().length > 0 || (!this.keeper && this.clients().length === 0)
  }

  private open(stream: Stream, mayFound: boolean): BoardClient {
    const { board, organiserPeer: owner, network, replica, setAside, changed } = this.setup
    const received = (record: BoardRecord): void => this.keeper?.announce(record)
    const proofs = this.location?.proofs ?? []
    return new BoardClient(stream, {
      board,
      owner,
      self: network.id,
      proofs,
      replica,
      mayFound,
      received,
      setAside,
      changed,
    })
  }

  /** The relays in turn, and then the organiser. */
  private async connect(): Promise<void> {
    const { network, organiserPeer, timing } = this.setup
    const attempts: Attempt[] = []
    let deniedBy: Access['deniedBy']
    for (const access of this.candidates()) {
      const stream = await network
        .dialRelay(access.address)
        .catch((error: unknown) => void attempts.push(...attemptsOf(error)))
      if (attempts.at(-1)?.outcome === 'not offered' && !stream) this.boardless.add(access.address)
      if (!this.location) return stream?.close()
      if (!stream) continue
      const client = this.open(stream, this.location.mayFound)
      this.relay = { client, access }
      await client.opened
      if (client.state === 'synced') break
      if (client.state === 'denied') {
        deniedBy = 'relay'
        this.refusal = client.refusal
      }
      attempts.push({
        address: access.address,
        outcome: client.state === 'denied' ? 'denied' : 'failed',
        cause: client.refusal,
      })
    }
    let atOrganiser: Attempt[] | undefined
    if (this.location?.organiserAddresses && this.clients().length === 0) {
      const dialling = network
        .dial(organiserPeer, this.location.organiserAddresses)
        .catch((error: unknown) => void (atOrganiser = attemptsOf(error)))
      // Word of an update must not wait until the addresses of an organiser on another network have timed out.
      const stream = await (mismatchIn(attempts, 'relay') ? soon(dialling, timing.deferenceMs) : dialling)
      if (!this.location || this.clients().length > 0) stream?.close()
      else if (stream) {
        const client = (this.direct = this.open(stream, false))
        await client.opened
        if (client.state === 'denied') deniedBy = 'organiser'
      }
    }
    this.deniedBy = this.reached ? undefined : deniedBy
    this.attempts = { relays: attempts, organiser: atOrganiser }
  }

  private scheduleCallBacks(absent: Map<string, string[]>, resting: boolean): void {
    const { timing, changed } = this.setup
    for (const [peer, { retry }] of this.callBacks) {
      if (absent.has(peer)) continue
      retry.want(undefined)
      this.callBacks.delete(peer)
    }
    for (const [peer, addresses] of absent) {
      const callBack = this.callBacks.get(peer) ?? {
        addresses,
        retry: new Retry(timing, () => this.callBack(peer), changed),
      }
      this.callBacks.set(peer, Object.assign(callBack, { addresses }))
      // Guests look for the board by themselves, so after the first few tries there is no hurry.
      callBack.retry.want({
        firstMs: timing.deferenceMs,
        resting: resting || callBack.attempts !== undefined,
      })
    }
  }

  private async callBack(peer: string): Promise<void> {
    const { network, plan, board, timing } = this.setup
    const callBack = this.callBacks.get(peer)
    if (!callBack) return
    const stream = await network
      .dial(peer, callBack.addresses)
      .catch((error: unknown) => void (callBack.attempts = attemptsOf(error)))
    if (!stream || !this.callBacks.has(peer)) return stream?.close()
    await greet(stream, { type: 'knock', plan }, timing.greetingMs, (frame) => {
      const open = frame && decodeFrame(frame)
      if (open?.type === 'open' && open.board === board && this.location) this.serve(stream, open)
      else stream.close()
    })
  }
}
