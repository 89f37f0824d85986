/**
 * A relay is on the internet, so each thing that it can run out of has a share for every plan and address, and a
 * bound for all together. A plan has one ticket, so its share is the ticket's. network/fair-share.ts says who gives way.
 */
import type { Connection, PeerId, Stream } from '@libp2p/interface'
import { remoteIpOf } from '../../network/address.ts'
import { greediest, overShare, sourceOf, type Holding, type Shares } from '../../network/fair-share.ts'
import type { Node } from '../../network/node.ts'
import { heldBySocket, heldByStream, onChunk } from '../../network/workarounds/buffers.ts'
import type { Grants } from './grants.ts'

const MIB = 2 ** 20

export const SHARES = {
  /** Apps that have been let in, under the name that /health and the log give them. A plan has 32 people, and some have two devices. */
  places: { plan: 96, address: 512, all: 1_024 },
  /** Circuits that lead to one app. */
  circuits: { plan: 64, address: 192, all: 240 },
  /** Bytes that wait to be sent or read. Honest apps have at most 4 MiB in flight on a stream. */
  memory: { plan: 40 * MIB, address: 80 * MIB, all: 120 * MIB },
} satisfies Record<string, Shares>

/** What a stream takes before it holds a byte. */
const STREAM_BYTES = 8 * 1024
/** Memory is measured after so many bytes have moved, or so long after the first of them. */
const MEASURE = { bytes: 2 * MIB, ms: 250 }

export interface LimitsSetup {
  node: Node
  grants: Grants<Connection>
  /** Those whom the plan's charter lists. */
  membersOf(board: string): string[]
  warn(message: string): void
}

type Held = Holding & { connection: Connection }

export class Limits {
  /** By the app that they lead to, oldest first. */
  private readonly circuits = new Map<string, Map<Stream, Holding & { stream: Stream }>>()
  private unmeasuredBytes = 0
  private timer: NodeJS.Timeout | undefined

  constructor(private readonly setup: LimitsSetup) {
    setup.node.libp2p.addEventListener('connection:open', ({ detail }) => {
      onChunk(detail, (bytes) => this.moved(bytes))
      if (setup.grants.of(detail)) this.admitted([])
    })
  }

  /** Whether it has let in all the apps that it can. */
  get isFull(): boolean {
    return this.apps().length >= SHARES.places.all
  }

  /** A connection has been let in, by the tickets of these boards if not by the token. */
  admitted(boards: string[]): void {
    const { grants, membersOf } = this.setup
    const apps = this.apps()
    for (const board of boards) {
      const inPlan = apps.filter(({ connection }) => grants.of(connection)?.boards.has(board))
      if (inPlan.length <= SHARES.places.plan) continue
      // The oldest goes, so that a real guest gets in among made-up ones, and never someone who is admitted.
      const members = membersOf(board)
      const unlisted = inPlan.filter(({ connection }) => !members.includes(connection.remotePeer.toString()))
      this.drop(greediest(unlisted.length > 0 ? unlisted : inPlan), 'places')
    }
    // The newest goes, so that a relay that is simply full does not break off the runs that it carries.
    const excess = overShare(this.apps().reverse(), { ...SHARES.places, plan: Infinity })
    if (excess) this.drop(excess, 'places')
  }

  circuitAsked(from: Connection, to: PeerId, stream: Stream): void {
    const target = to.toString()
    const circuits = this.circuits.get(target) ?? new Map<Stream, Holding & { stream: Stream }>()
    this.circuits.set(target, circuits.set(stream, { ...this.holding(from, 1), stream }))
    const forget = (closed: Stream): void => {
      if (circuits.delete(closed) && circuits.size === 0) this.circuits.delete(target)
    }
    stream.addEventListener('close', () => forget(stream))
    const excess = overShare([...circuits.values()], SHARES.circuits)
    if (!excess) return
    forget(excess.stream)
    this.abort(excess, excess.stream, 'circuits')
  }

  /** For a stream on which a few bytes that come in can make many go out. */
  metered(stream: Stream): Stream {
    const send = stream.send.bind(stream)
    stream.send = (data) => {
      const hasRoom = send(data)
      this.moved(data.byteLength)
      return hasRoom
    }
    return stream
  }

  private moved(bytes: number): void {
    this.unmeasuredBytes += bytes
    if (this.unmeasuredBytes >= MEASURE.bytes) this.measure()
    else this.timer ??= setTimeout(() => this.measure(), MEASURE.ms).unref()
  }

  private measure(): void {
    clearTimeout(this.timer)
    this.timer = undefined
    this.unmeasuredBytes = 0
    const heldBy = (connection: Connection): number =>
      connection.streams.reduce(
        (sum, each) => sum + STREAM_BYTES + heldByStream(each),
        heldBySocket(connection),
      )
    const holdings = this.connections().map((connection) => this.holding(connection, heldBy(connection)))
    for (let excess; (excess = overShare(holdings, SHARES.memory));) {
      // Ending one stream is enough where that holds much, as when someone pours data at an app that reads slowly.
      const [largest] = excess.connection.streams.toSorted((a, b) => heldByStream(b) - heldByStream(a))
      const bytes = largest ? heldByStream(largest) : 0
      const isEnough = bytes >= MIB && largest.status === 'open'
      if (isEnough) this.abort(excess, largest, 'memory')
      else this.drop(excess, 'memory')
      excess.amount = isEnough ? excess.amount - bytes : 0
    }
  }

  private connections(): Connection[] {
    const open = this.setup.node.libp2p.getConnections().filter(({ status }) => status === 'open')
    return open.sort((a, b) => a.timeline.open - b.timeline.open)
  }

  /** Oldest first. */
  private apps(): Held[] {
    const granted = this.connections().filter((connection) => this.setup.grants.of(connection))
    return granted.map((connection) => this.holding(connection, 1))
  }

  private holding(connection: Connection, amount: number): Held {
    return {
      connection,
      amount,
      source: sourceOf(remoteIpOf(connection)),
      plans: this.setup.grants.of(connection)?.boards,
    }
  }

  private drop({ connection, source }: Held, what: keyof typeof SHARES): void {
    this.setup.node.upkeep.drop(connection)
    this.setup.warn(`${source} went past its share of ${what}, and was cut off`)
  }

  private abort({ source }: Holding, stream: Stream, what: keyof typeof SHARES): void {
    try {
      stream.abort(new Error(`Past its share of ${what}`))
    } catch {
      // Its connection has gone too.
    }
    this.setup.warn(`A stream of ${source} went past its share of ${what}, and was ended`)
  }
}
