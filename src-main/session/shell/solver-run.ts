/** One try at solving, over the streams that were open when it was prepared. */
import type { Result } from '../../../shared/api/views.ts'
import type { Stream } from '../../network/network.ts'
import { StreamChannel } from '../../network/stream-channel.ts'
import { PeerFault, type Channel } from '../../solver/channel.ts'
import type { SolveOptions } from '../../solver/solver.ts'
import { runnersOf, type Call } from '../model/entries.ts'
import { StallWatch, type Pulse } from './stall.ts'

/** One runner's work, on inputs that were fixed when it agreed to the call. */
export interface Work {
  /** Whether the count of rounds may be passed on. Under psyncbb it would show who refused a time. */
  showsRounds: boolean
  /** Counts the run on disk, computes, and resolves to what signs and stores this runner's part of the verdict. */
  solve(channel: Channel, options: SolveOptions): Promise<(stats: Result['stats']) => Promise<void>>
}

export interface SolverRunSetup {
  call: Call
  self: string
  work: Work
  streamTo(peer: string): Stream | undefined
  stallTicks: number
  onProgress(): void
}

export class SolverRun {
  readonly id: string
  /** By party. */
  readonly peers: string[]
  readonly watch: StallWatch
  readonly began = performance.now()
  progress: number | undefined
  private readonly channel: StreamChannel
  private readonly stopper = new AbortController()
  private beat = 0
  private sentAtBeat = 0

  constructor(private readonly setup: SolverRunSetup) {
    const { call, work, stallTicks } = setup
    this.id = call.run
    this.peers = runnersOf(call)
    const self = this.peers.indexOf(setup.self)
    const streams = this.peers.map(setup.streamTo)
    this.watch = new StallWatch(self, streams.length, stallTicks)
    this.channel = new StreamChannel(self, streams.length, Buffer.from(this.id, 'hex'), async (to, frame) =>
      streams[to]?.send(frame),
    )
    this.channel.showsRounds = () => work.showsRounds
  }

  /** Resolves to what signs the result. */
  async solve(): Promise<() => Promise<void>> {
    const { channel, setup } = this
    const sign = await setup.work.solve(channel, {
      stop: this.stopper.signal,
      onProgress: (fraction) => {
        this.progress = fraction
        setup.onProgress()
      },
    })
    if (channel.unreadFrom !== undefined)
      throw new PeerFault(channel.unreadFrom, 'sent a message out of turn')
    const { rounds, bytes } = channel.traffic
    return () => sign({ solveMs: Math.round(performance.now() - this.began), rounds, bytes })
  }

  accept(peer: string, frame: Uint8Array): void {
    this.channel.accept(this.peers.indexOf(peer), frame)
  }

  /** The beat says only whether anything was sent, not how much. `unready` is a peer who has yet to join the run. */
  pulse(unready: string | undefined): Pulse {
    const { channel } = this
    if (channel.traffic.messages > this.sentAtBeat) this.beat++
    this.sentAtBeat = channel.traffic.messages
    return { beat: this.beat, awaits: unready ? this.peers.indexOf(unready) : (channel.awaited ?? 'nobody') }
  }

  stop(): void {
    this.stopper.abort()
  }

  /** Ends the solver at its next send or receive. */
  abandon(): void {
    this.channel.fail(new Error('The run was abandoned'))
  }
}
