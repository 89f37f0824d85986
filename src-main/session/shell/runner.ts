/** Holds a session's present run, and sorts what peers send into this run's, an old run's, and out of turn. */
import { messageOf } from '../../../shared/errors.ts'
import { runOfFrame } from '../../network/stream-channel.ts'
import { PeerFault } from '../../solver/channel.ts'
import type { MessageOf } from '../messages.ts'
import { Run, type RunSetup } from './run.ts'

/** Frames of a run that was given up can still be on their way. Older ones than this cannot. */
const REMEMBERED_RUNS = 64

export interface RunnerEvents {
  /** The run is signed, or given up. */
  ended(run: Run): void
  fault(peer: string, reason: string): void
  failed(reason: string): void
}

export class Runner {
  run: Run | undefined
  /** The last run that this app gave up or declined. */
  quit: string | undefined
  private readonly joined: string[] = []
  /** The run that each peer's present stream last announced. Its solver frames can only be of that run. */
  private readonly announced = new Map<string, MessageOf<'ready'> & { tag: Buffer }>()

  constructor(private readonly events: RunnerEvents) {}

  hasJoined(run: string): boolean {
    return this.joined.includes(run)
  }

  begin(setup: RunSetup): Run {
    if (this.joined.push(setup.call.run) > REMEMBERED_RUNS) this.joined.shift()
    return (this.run = new Run(setup))
  }

  /** Counts the peers that were ready first. Call it once one's own `ready` is sent. */
  assemble(): void {
    for (const peer of [...this.announced.keys()]) this.count(peer)
  }

  /** Gives up the run, unless it is solved. */
  end(): void {
    if (this.run && this.run.stage !== 'solved') this.giveUp(this.run)
  }

  forget(peer: string): void {
    this.announced.delete(peer)
  }

  ready(peer: string, ready: MessageOf<'ready'>): void {
    if (this.announced.get(peer)?.run === ready.run) return this.events.fault(peer, 'repeated a message')
    this.announced.set(peer, { ...ready, tag: Buffer.from(ready.run, 'hex') })
    this.count(peer)
  }

  data(peer: string, frame: Uint8Array): void {
    const tag = runOfFrame(frame)
    const announced = this.announced.get(peer)
    const { run } = this
    if (!tag) return this.events.fault(peer, 'sent a malformed message')
    if (!announced?.tag.equals(tag)) return this.events.fault(peer, 'sent a message from another run')
    const current = run?.id === announced.run
    if (current && run.stage !== 'solved' && run.peers.includes(peer))
      run.accept(run.peers.indexOf(peer), frame)
    else if (current || !this.hasJoined(announced.run)) this.events.fault(peer, 'sent a message out of turn')
  }

  private giveUp(run: Run): void {
    run.abandon()
    this.quit = run.id
    this.run = undefined
    this.events.ended(run)
  }

  private count(peer: string): void {
    const announced = this.announced.get(peer)
    const { run } = this
    if (!run || announced?.run !== run.id || !run.peers.includes(peer)) return
    if (announced.call !== run.digest) this.events.fault(peer, 'was called to another run than this app was')
    else if (run.ready(run.peers.indexOf(peer))) void this.solve(run)
  }

  private async solve(run: Run): Promise<void> {
    try {
      await run.solve()
      this.run = undefined
      this.events.ended(run)
    } catch (error) {
      if (this.run !== run) return
      if (error instanceof PeerFault) this.events.fault(run.peers[error.party], error.reason)
      else this.events.failed(messageOf(error))
      if (this.run === run) this.giveUp(run)
    }
  }
}
