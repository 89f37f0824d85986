/**
 * One try at solving, over the links that were open when it began. No share is sent until every other
 * party has said, itself and not through the organiser, that it is ready for this run on these terms.
 */
import type { Answers } from '../../shared/answers.ts'
import type { Result } from '../../shared/views.ts'
import { LinkChannel } from '../network/link-channel.ts'
import type { Link } from '../network/network.ts'
import { PeerFault } from '../solver/channel.ts'
import { roundsAudience, solvePlan } from './solve.ts'
import { StallWatch, type Pulse } from './stall.ts'
import type { Terms } from './terms.ts'

export interface RunSetup {
  id: string
  terms: Terms
  digest: string
  self: number
  answers: Answers
  /** By party; none for oneself. */
  links: (Link | undefined)[]
  stallTicks: number
  onProgress(): void
}

export class Run {
  readonly id: string
  readonly digest: string
  readonly terms: Terms
  readonly watch: StallWatch
  stage: 'assembling' | 'solving' | 'solved' = 'assembling'
  progress: number | undefined
  private readonly began = performance.now()
  private readonly channel: LinkChannel
  private readonly unready: Set<number>
  private readonly stopper = new AbortController()
  private beat = 0
  private sentAtBeat = 0

  constructor(private readonly setup: RunSetup) {
    const { id, digest, terms, self, links, stallTicks } = setup
    this.id = id
    this.digest = digest
    this.terms = terms
    this.watch = new StallWatch(self, links.length, stallTicks)
    this.unready = new Set([...links.keys()].filter((party) => party !== self))
    this.channel = new LinkChannel(self, links.length, Buffer.from(id, 'hex'), async (to, frame) =>
      links[to]?.send(frame),
    )
    this.channel.showsRounds = roundsAudience(terms.plan)
  }

  get stopping(): boolean {
    return this.stopper.signal.aborted
  }

  get elapsedMs(): number {
    return Math.round(performance.now() - this.began)
  }

  /** Returns true when that was the last party missing. */
  ready(party: number): boolean {
    return this.unready.delete(party) && this.unready.size === 0
  }

  async solve(): Promise<Result> {
    this.stage = 'solving'
    const { channel, setup } = this
    const outcome = await solvePlan(channel, this.terms.plan, setup.answers, {
      stop: this.stopper.signal,
      onProgress: (fraction) => {
        this.progress = fraction
        setup.onProgress()
      },
    })
    this.stage = 'solved'
    if (channel.unreadFrom !== undefined)
      throw new PeerFault(channel.unreadFrom, 'sent a message out of turn')
    const { rounds, bytes } = channel.traffic
    return { ...outcome, stats: { solveMs: this.elapsedMs, rounds, bytes } }
  }

  accept(party: number, frame: Uint8Array): void {
    this.channel.accept(party, frame)
  }

  /** Once solved, the run waits for `confirmer`. The beat says only whether anything was sent, not how much. */
  pulse(confirmer: number | undefined): Pulse {
    const { channel } = this
    if (channel.traffic.messages > this.sentAtBeat) this.beat++
    this.sentAtBeat = channel.traffic.messages
    const [unready] = this.unready
    const awaits = this.stage === 'solved' ? confirmer : (unready ?? channel.awaited)
    return { beat: this.beat, awaits: awaits ?? 'nobody' }
  }

  stop(): void {
    this.stopper.abort()
  }

  /** Ends the solver at its next send or receive. */
  abandon(): void {
    this.channel.fail(new Error('The run was abandoned'))
  }
}
