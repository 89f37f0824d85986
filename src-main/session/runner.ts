/** Holds a session's present run, and sorts what peers send into this run's, an old run's, and out of turn. */
import { messageOf } from '../../shared/errors.ts'
import type { Result } from '../../shared/views.ts'
import { runOfFrame } from '../network/link-channel.ts'
import { PeerFault } from '../solver/channel.ts'
import type { MessageOf } from './messages.ts'
import { Run, type RunSetup } from './run.ts'
import { partyOf, peersOf } from './terms.ts'

/** Frames of a run that was given up can still be on their way. Older ones than this cannot. */
const REMEMBERED_RUNS = 64

export interface RunnerEvents {
  /** The last moment before a share is sent. */
  starting(): void
  solved(run: Run, result: Result): void
  fault(peer: string, reason: string): void
  mismatch(peer: string): void
  failed(reason: string): void
}

export class Runner {
  run: Run | undefined
  private readonly joined: string[] = []
  /** The run that each peer's present link last announced. Its solver frames can only be of that run. */
  private readonly announced = new Map<string, { run: string; terms: string; tag: Buffer }>()

  constructor(private readonly events: RunnerEvents) {}

  hasJoined(run: string): boolean {
    return this.joined.includes(run)
  }

  begin(setup: RunSetup): void {
    this.run = new Run(setup)
    if (this.joined.push(setup.id) > REMEMBERED_RUNS) this.joined.shift()
  }

  /** Counts the peers that were ready first. Call it once one's own `ready` is sent. */
  assemble(): void {
    for (const peer of [...this.announced.keys()]) this.count(peer)
  }

  end(): void {
    this.run?.abandon()
    this.run = undefined
  }

  forget(peer: string): void {
    this.announced.delete(peer)
  }

  ready(peer: string, { run, terms }: MessageOf<'ready'>): void {
    if (this.announced.get(peer)?.run === run) return this.events.fault(peer, 'repeated a message')
    this.announced.set(peer, { run, terms, tag: Buffer.from(run, 'hex') })
    this.count(peer)
  }

  data(peer: string, frame: Uint8Array): void {
    const [tag, announced, { run }] = [runOfFrame(frame), this.announced.get(peer), this]
    if (!tag) return this.events.fault(peer, 'sent a malformed message')
    if (!announced?.tag.equals(tag)) return this.events.fault(peer, 'sent a message from another run')
    const current = run?.id === announced.run
    if (current && run.stage !== 'solved') run.accept(partyOf(run.terms, peer), frame)
    else if (current || !this.hasJoined(announced.run)) this.events.fault(peer, 'sent a message out of turn')
  }

  private count(peer: string): void {
    const [announced, { run }] = [this.announced.get(peer), this]
    if (!run || announced?.run !== run.id) return
    if (announced.terms !== run.digest) this.events.mismatch(peer)
    else if (run.ready(partyOf(run.terms, peer))) void this.solve(run)
  }

  private async solve(run: Run): Promise<void> {
    try {
      this.events.starting()
      const result = await run.solve()
      if (this.run === run) this.events.solved(run, result)
    } catch (error) {
      if (this.run !== run) return
      if (error instanceof PeerFault) this.events.fault(peersOf(run.terms)[error.party], error.reason)
      else this.events.failed(messageOf(error))
    }
  }
}
