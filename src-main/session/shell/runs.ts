/** Feeds the handshake with what the streams, the timers and the solver report, and carries out its effects. */
import { messageOf } from '../../../shared/errors.ts'
import { listed } from '../../../shared/words/text.ts'
import type { Network } from '../../network/network.ts'
import { runOfFrame } from '../../network/stream-channel.ts'
import { PeerFault } from '../../solver/channel.ts'
import { newToken, same } from '../records/digest.ts'
import { disagreeingIn, handle, NO_HANDSHAKE, obstacleIn, sortFrame } from '../rules/handshake.ts'
import type { Context, Effect, Event, Obstacle, Readiness } from '../rules/handshake.ts'
import type { Message } from '../model/messages.ts'
import type { Call } from '../model/entries.ts'
import { trusteeIn } from '../model/terms.ts'
import type { Timing } from '../rules/timing.ts'
import { SolverRun, type Work } from './solver-run.ts'
import { RunnerStreams } from './streams.ts'

export interface RunsSetup {
  plan: string
  network: Network
  timing: Timing
  now(): number
  work(call: Call): Work
  /** A peer broke the protocol, or this app failed. */
  halt(kind: 'fault' | 'failed', words: (nameOf: (peer: string) => string) => string): void
  changed(): void
  progressed(): void
}

export class Runs {
  readonly streams: RunnerStreams
  handshake = NO_HANDSHAKE
  /** The solver of the handshake's run, and that of the last run that was signed here. */
  solver: SolverRun | undefined
  lastSigned: SolverRun | undefined
  private readiness: Readiness | undefined
  private pause: NodeJS.Timeout | undefined

  constructor(private readonly setup: RunsSetup) {
    this.streams = new RunnerStreams(setup.plan, setup.network, setup.timing, {
      up: (peer) => this.dispatch({ type: 'connected', peer }),
      down: (peer) => this.dispatch({ type: 'disconnected', peer }),
      unreachable: setup.changed,
      message: (peer, message) => this.hear(peer, message),
      data: (peer, frame) => this.passToSolver(peer, frame),
      fault: (peer, reason) => this.dispatch({ type: 'misconduct', peer, reason }),
      tick: () => this.tick(),
      dialsFirst: (peer) => this.dialsFirst(peer),
    })
  }

  get obstacle(): Obstacle | undefined {
    return obstacleIn(this.handshake, this.context())
  }

  get disagreeing(): string[] {
    return disagreeingIn(this.handshake, this.context())
  }

  refresh(readiness: Readiness | undefined): void {
    this.readiness = readiness
    this.streams.want(readiness?.online ?? new Map())
    this.dispatch({ type: 'refresh' })
  }

  stop(run: string): void {
    this.dispatch({ type: 'stop', run })
  }

  close(): void {
    this.refresh(undefined)
    clearTimeout(this.pause)
  }

  private context(): Context {
    const { network, timing, now } = this.setup
    return { self: network.id, now: now(), timing, readiness: this.readiness, newRunId: newToken }
  }

  /** An app calls a trustee, which may not have the plan open until then. Otherwise the lower identity calls. */
  private dialsFirst(peer: string): boolean {
    const self = this.setup.network.id
    const isTrustee = (id: string): boolean => Boolean(this.readiness && trusteeIn(this.readiness.terms, id))
    return isTrustee(peer) === isTrustee(self) ? self < peer : isTrustee(peer)
  }

  private dispatch(event: Event): void {
    const before = this.handshake
    const { handshake, effects } = handle(before, event, this.context())
    this.handshake = handshake
    for (const effect of effects) this.carryOut(effect)
    // The session has just looked before a refresh, so only a run that it began or ended is news.
    const isNews = event.type === 'refresh' ? !same(before.run, handshake.run) : !same(before, handshake)
    if (isNews || event.type === 'disconnected') this.setup.changed()
  }

  private carryOut(effect: Effect): void {
    const { network, timing, work, progressed, halt } = this.setup
    switch (effect.type) {
      case 'send':
        return this.streams.send(effect.peer, effect.message)
      case 'disconnect':
        return this.streams.drop(effect.peer)
      case 'blame':
        return halt('fault', (nameOf) => `${nameOf(effect.peer)} ${effect.reason}.`)
      case 'prepare':
        this.solver = new SolverRun({
          call: effect.call,
          self: network.id,
          work: work(effect.call),
          streamTo: (peer) => this.streams.to(peer),
          stallTicks: timing.stallTicks,
          onProgress: progressed,
        })
        return
      case 'solve':
        return void (this.solver && this.solve(this.solver))
      case 'stop':
        return this.solver?.stop()
      case 'abandon':
        this.solver?.abandon()
        this.solver = undefined
        return
      case 'pause':
        clearTimeout(this.pause)
        this.pause = setTimeout(() => this.dispatch({ type: 'resume' }), effect.ms)
    }
  }

  private async solve(solver: SolverRun): Promise<void> {
    const isAbandoned = (): boolean => this.solver !== solver
    try {
      const sign = await solver.solve()
      if (isAbandoned()) return
      this.dispatch({ type: 'solved' })
      await sign()
      this.lastSigned = solver
      this.solver = undefined
      this.dispatch({ type: 'signed' })
    } catch (error) {
      if (isAbandoned()) return
      if (error instanceof PeerFault)
        this.dispatch({ type: 'misconduct', peer: solver.peers[error.party], reason: error.reason })
      else this.setup.halt('failed', () => `The run failed: ${messageOf(error)}.`)
      if (!isAbandoned()) this.dispatch({ type: 'failed' })
    }
  }

  private hear(peer: string, message: Message): void {
    const { solver } = this
    if (message.type === 'ping' && solver && message.pulse?.run === solver.id && solver.peers.includes(peer))
      solver.watch.hear(solver.peers.indexOf(peer), message.pulse)
    this.dispatch({ type: 'message', peer, message })
  }

  private passToSolver(peer: string, frame: Uint8Array): void {
    const run = runOfFrame(frame)
    const fate = run
      ? sortFrame(this.handshake, peer, Buffer.from(run).toString('hex'))
      : { reason: 'sent a malformed message' }
    if (fate === 'solver') this.solver?.accept(peer, frame)
    else if (fate !== 'stale') this.dispatch({ type: 'misconduct', peer, reason: fate.reason })
  }

  /** Pings every peer, and ends a run in which nobody has sent anything for too long. */
  private tick(): void {
    this.dispatch({ type: 'tick' })
    const { solver, handshake } = this
    const { network, now, halt } = this.setup
    const unready = solver?.peers.find(
      (peer) => peer !== network.id && handshake.peers[peer]?.ready?.run !== solver.id,
    )
    const pulse = solver && { run: solver.id, ...solver.pulse(unready) }
    for (const peer of Object.keys(handshake.peers))
      this.streams.send(peer, { type: 'ping', clock: now(), pulse })
    if (!solver || !pulse || handshake.run?.stage === 'solved') return
    solver.watch.hear(solver.peers.indexOf(network.id), pulse)
    const silent = solver.watch.tick()?.map((party) => solver.peers[party])
    if (!silent) return
    halt('fault', (nameOf) => `The run waited too long for ${listed(silent.map(nameOf))}.`)
    this.dispatch({ type: 'failed' })
  }
}
