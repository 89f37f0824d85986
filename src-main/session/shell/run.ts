/**
 * One try at solving, over the streams that were open when it began. No share is sent until every other runner
 * has said itself that it is ready for this very call.
 */
import type { Result } from '../../../shared/views.ts'
import { StreamChannel } from '../../network/stream-channel.ts'
import type { Stream } from '../../network/network.ts'
import { PeerFault, type Channel } from '../../solver/channel.ts'
import type { SolveOptions } from '../../solver/solver.ts'
import { runnersOf } from '../call.ts'
import { hash } from '../digest.ts'
import type { Call } from '../records/entries.ts'
import { StallWatch, type Pulse } from './stall.ts'

/** One runner's work, on inputs that were fixed when it agreed to the call. */
export interface Work {
  /** Whether the count of rounds may be passed on. Under psyncbb it would show who refused a time. */
  showsRounds: boolean
  /** Counts the run on disk, computes, and resolves to what signs and stores this runner's part of the verdict. */
  solve(channel: Channel, options: SolveOptions): Promise<(stats: Result['stats']) => Promise<void>>
}

export interface RunSetup {
  call: Call
  self: string
  work: Work
  streamTo(peer: string): Stream | undefined
  stallTicks: number
  onProgress(): void
}

export class Run {
  readonly id: string
  readonly digest: string
  /** By party. */
  readonly peers: string[]
  readonly watch: StallWatch
  /** Once it is solved, others may have signed, so it is signed here whatever becomes of the streams. */
  stage: 'assembling' | 'solving' | 'solved' | 'abandoned' = 'assembling'
  progress: number | undefined
  readonly began = performance.now()
  private readonly channel: StreamChannel
  private readonly unready: Set<number>
  private readonly stopper = new AbortController()
  private beat = 0
  private sentAtBeat = 0

  constructor(private readonly setup: RunSetup) {
    const { call, work, stallTicks } = setup
    this.id = call.run
    this.digest = hash('call', call)
    this.peers = runnersOf(call)
    const self = this.peers.indexOf(setup.self)
    const streams = this.peers.map(setup.streamTo)
    this.watch = new StallWatch(self, streams.length, stallTicks)
    this.unready = new Set([...streams.keys()].filter((party) => party !== self))
    this.channel = new StreamChannel(self, streams.length, Buffer.from(this.id, 'hex'), async (to, frame) =>
      streams[to]?.send(frame),
    )
    this.channel.showsRounds = () => work.showsRounds
  }

  get stopping(): boolean {
    return this.stopper.signal.aborted
  }

  /** Returns true when that was the last party missing. */
  ready(party: number): boolean {
    return this.unready.delete(party) && this.unready.size === 0
  }

  async solve(): Promise<void> {
    this.stage = 'solving'
    const { channel, setup } = this
    const sign = await setup.work.solve(channel, {
      stop: this.stopper.signal,
      onProgress: (fraction) => {
        this.progress = fraction
        setup.onProgress()
      },
    })
    if (this.stage !== 'solving') throw new Error('The run was abandoned')
    if (channel.unreadFrom !== undefined)
      throw new PeerFault(channel.unreadFrom, 'sent a message out of turn')
    this.stage = 'solved'
    const { rounds, bytes } = channel.traffic
    await sign({ solveMs: Math.round(performance.now() - this.began), rounds, bytes })
  }

  accept(party: number, frame: Uint8Array): void {
    this.channel.accept(party, frame)
  }

  /** The beat says only whether anything was sent, not how much. */
  pulse(): Pulse {
    const { channel } = this
    if (channel.traffic.messages > this.sentAtBeat) this.beat++
    this.sentAtBeat = channel.traffic.messages
    const [unready] = this.unready
    return { beat: this.beat, awaits: unready ?? channel.awaited ?? 'nobody' }
  }

  stop(): void {
    this.stopper.abort()
  }

  /** Ends the solver at its next send or receive. */
  abandon(): void {
    this.stage = 'abandoned'
    this.channel.fail(new Error('The run was abandoned'))
  }
}
