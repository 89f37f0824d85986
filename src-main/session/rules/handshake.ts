/**
 * How runners agree on a run, as a pure function from a state and an event to a new state and what to do.
 *
 *   1. Each runner tells the others which run it is ready for (`state`).
 *   2. Once all name the same one, the first of them gives it an id, a number and a time (`call`).
 *   3. Each checks the call for itself, and then says so to all the others (`ready`).
 *   4. A runner starts its solver when every other has said that it is ready for that very call.
 *
 * Timers, streams and the solver belong to shell/runs.ts, which feeds this function and carries out its effects.
 */
import { memoize } from '../../../shared/memoize.ts'
import { MINUTE } from '../../../shared/time/time.ts'
import { runnersOf, type Call, type Proposal } from '../model/entries.ts'
import type { Message, MessageOf } from '../model/messages.ts'
import { type Terms } from '../model/terms.ts'
import { hash, same } from '../records/digest.ts'
import type { Timing } from './timing.ts'

/** How old a call's instant may be when it arrives. */
const CALL_AGE_MS = 2 * MINUTE
/** How far a peer may raise the number of verdicts at once. */
const MAX_LEAP = 1_000
/** Runners who are ready for different runs for this long are not just a moment apart. */
const DISAGREE_TICKS = 5
/** Frames of a run that was given up can still be on their way. Those of older runs than this cannot. */
const REMEMBERED_RUNS = 64

const termsDigest = memoize((terms: Terms) => hash('terms', terms))

/** What the board and one's own state say about the next run. */
export interface Readiness {
  terms: Terms
  /** The run that this app has everything for, and the addresses of those of its runners who are online. */
  proposal?: Proposal
  online: Map<string, string[]>
  /** The highest number signed or read here, and the last run signed. */
  number: number
  signed?: string
  /** That run's verdict has yet to be read. */
  pending: boolean
}

/** All that the handshake depends on besides its state and the event. */
export interface Context {
  self: string
  now: number
  timing: Timing
  /** Absent while this app may take part in no run. */
  readiness?: Readiness
  /** Is asked only if this app calls a run. */
  newRunId(): string
}

/** What is known of a runner to whom a stream is open. A new stream starts from nothing. */
interface Peer {
  /** How far its clock is ahead of this one. */
  clockLead?: number
  /** The last of each that it sent. Its solver's frames can only belong to the run in `ready`. */
  state?: MessageOf<'state'>
  ready?: MessageOf<'ready'>
  /** The last state that it was sent. */
  told?: MessageOf<'state'>
}

export interface Run {
  call: Call
  /** Once it is solved, others may have signed, so it is signed here whatever becomes of the streams. */
  stage: 'assembling' | 'solving' | 'solved'
  stopping: boolean
}

export interface Handshake {
  peers: Record<string, Peer>
  run?: Run
  /** A call that is answered at the next `refresh`, by which time the board's news has been taken in. */
  called?: MessageOf<'call'> & { by: string }
  /** The ids of the runs that this app has joined, and of the last that it gave up or declined. */
  joined: string[]
  quit?: string
  /** How many runs in a row were given up. After each, this app pauses before it calls another. */
  setbacks: number
  paused: boolean
  disagreeTicks: number
}

export const NO_HANDSHAKE: Handshake = { peers: {}, joined: [], setbacks: 0, paused: false, disagreeTicks: 0 }

export type Event =
  /** The context's readiness is up to date. */
  | { type: 'refresh' }
  | { type: 'connected' | 'disconnected'; peer: string }
  | { type: 'message'; peer: string; message: Message }
  /** The peer broke the protocol in a way that was noticed outside this file. */
  | { type: 'misconduct'; peer: string; reason: string }
  | { type: 'stop'; run: string }
  /** From the solver, about the present run. */
  | { type: 'solved' | 'signed' | 'failed' }
  | { type: 'tick' | 'resume' }

export type Effect =
  | { type: 'send'; peer: string; message: Message }
  | { type: 'disconnect'; peer: string }
  /** The peer broke the present run. The user must read why before anything is sent again. */
  | { type: 'blame'; peer: string; reason: string }
  /** Fixes this runner's inputs. No share may leave before `solve`. */
  | { type: 'prepare'; call: Call }
  | { type: 'solve' | 'stop' | 'abandon' }
  /** Asks for a `resume` event after so long. */
  | { type: 'pause'; ms: number }

/** One call of `handle`. The functions below change `handshake`, which is a copy, and add to `effects`. */
interface Turn extends Context {
  handshake: Handshake
  effects: Effect[]
}

export function handle(
  before: Handshake,
  event: Event,
  context: Context,
): { handshake: Handshake; effects: Effect[] } {
  const peers = Object.fromEntries(Object.entries(before.peers).map(([id, peer]) => [id, { ...peer }]))
  const handshake = { ...before, peers, run: before.run && { ...before.run } }
  const turn: Turn = { ...context, handshake, effects: [] }
  switch (event.type) {
    case 'refresh':
      refresh(turn)
      break
    case 'connected':
      peers[event.peer] = {}
      send(turn, [event.peer], { type: 'ping', clock: context.now })
      break
    case 'disconnected':
      forget(turn, event.peer)
      break
    case 'message':
      hear(turn, event.peer, event.message)
      break
    case 'misconduct':
      blame(turn, event.peer, event.reason)
      break
    case 'stop':
      stop(turn, event.run)
      break
    case 'solved':
      if (handshake.run) handshake.run.stage = 'solved'
      break
    case 'signed':
      handshake.run = undefined
      handshake.setbacks = 0
      break
    case 'failed':
      giveUp(turn)
      break
    case 'tick':
      tick(turn)
      break
    case 'resume':
      handshake.paused = false
  }
  return { handshake, effects: turn.effects }
}

/**
 * The check on which safety rests. A runner joins only the run that its own board calls for, from the runner whose
 * turn it is to call, under a number that it has never signed, and at about the time that its own clock shows.
 */
function isSound(
  { handshake, readiness, now, timing }: Turn,
  called: NonNullable<Handshake['called']>,
): boolean {
  if (!readiness?.proposal) return false
  const lead = called.at - now
  return (
    called.proposal === hash('proposal', readiness.proposal) &&
    called.by === runnersOf(readiness.proposal)[0] &&
    called.number > readiness.number &&
    called.number <= readiness.number + MAX_LEAP &&
    lead > -CALL_AGE_MS &&
    lead < 2 * timing.skewMs &&
    !handshake.joined.includes(called.run)
  )
}

function refresh(turn: Turn): void {
  const { handshake, readiness } = turn
  if (!readiness) {
    endUnlessSolved(turn)
    for (const peer of Object.keys(handshake.peers)) disconnect(turn, peer)
    return
  }
  const proposal = obstacleIn(handshake, turn) ? undefined : readiness.proposal
  if (handshake.called) answerCall(turn, handshake.called, proposal)
  else if (proposal) callIfAllAgree(turn, proposal, readiness)
  if (Object.keys(handshake.peers).length === 0) return

  const state: MessageOf<'state'> = {
    type: 'state',
    revision: readiness.terms.revision,
    terms: termsDigest(readiness.terms),
    proposal: proposal && hash('proposal', proposal),
    connected: readiness.proposal !== undefined && isConnected(turn, readiness.proposal),
    number: readiness.number,
    signed: readiness.signed,
    running: handshake.run?.call.run,
    quit: handshake.quit,
  }
  for (const [id, peer] of Object.entries(handshake.peers)) {
    if (!same(peer.told, state)) send(turn, [id], state)
    peer.told = state
  }
}

function callIfAllAgree(turn: Turn, proposal: Proposal, own: Readiness): void {
  const { handshake, self, now } = turn
  if (runnersOf(proposal)[0] !== self || handshake.run || handshake.paused) return
  const digest = hash('proposal', proposal)
  const others = othersIn(proposal, self).map((id): Peer => handshake.peers[id] ?? {})
  const agrees = ({ state, clockLead }: Peer): boolean =>
    clockLead !== undefined && state?.proposal === digest && state.connected && !state.running
  if (!others.every(agrees)) return
  // All have signed, so the verdict is on its way, and another run would only use up everyone's Sends.
  if (own.pending && others.every(({ state }) => state?.signed === own.signed)) return
  const number = 1 + Math.max(own.number, ...others.map(({ state }) => state?.number ?? 0))
  if (number > own.number + MAX_LEAP) return
  // The present is that of the fastest clock, so that no runner is given a start that it takes for past.
  const at = now + Math.max(0, ...others.map(({ clockLead = 0 }) => clockLead))
  const run = turn.newRunId()
  send(turn, othersIn(proposal, self), { type: 'call', run, number, at, proposal: digest })
  join(turn, { ...proposal, run, number, at })
}

function answerCall(
  turn: Turn,
  called: NonNullable<Handshake['called']>,
  proposal: Proposal | undefined,
): void {
  const { handshake } = turn
  const { run, number, at } = called
  handshake.called = undefined
  if (proposal && !handshake.run && isConnected(turn, proposal) && isSound(turn, called))
    join(turn, { ...proposal, run, number, at })
  else handshake.quit = run
}

function join(turn: Turn, call: Call): void {
  const { handshake, effects, self } = turn
  handshake.run = { call, stage: 'assembling', stopping: false }
  handshake.joined = [...handshake.joined, call.run].slice(-REMEMBERED_RUNS)
  effects.push({ type: 'prepare', call })
  send(turn, othersIn(call, self), { type: 'ready', run: call.run, call: hash('call', call) })
  solveIfAllReady(turn)
}

function solveIfAllReady(turn: Turn): void {
  const { run, peers } = turn.handshake
  if (run?.stage !== 'assembling') return
  const others = othersIn(run.call, turn.self)
  const ready = others.filter((id) => peers[id]?.ready?.run === run.call.run)
  const digest = hash('call', run.call)
  const misled = ready.find((id) => peers[id].ready?.call !== digest)
  if (misled) return blame(turn, misled, 'was called to another run than this app was')
  if (ready.length < others.length) return
  run.stage = 'solving'
  turn.effects.push({ type: 'solve' })
}

function hear(turn: Turn, from: string, message: Message): void {
  const { handshake, now } = turn
  const { run } = handshake
  const peer = handshake.peers[from]
  switch (message.type) {
    case 'ping': {
      // A ping that was held up by computing makes a clock look slow, so during a run the known lead stands.
      const lead = message.clock - now
      if (peer.clockLead === undefined || (!run && Math.abs(lead - peer.clockLead) >= MINUTE))
        peer.clockLead = lead
      return
    }
    case 'state':
      peer.state = message
      if (isInRun(handshake, from) && message.quit === run?.call.run) endUnlessSolved(turn)
      return
    case 'call':
      // Its caller has evidently given up any earlier run.
      if (run && runnersOf(run.call)[0] === from) endUnlessSolved(turn)
      handshake.called = { ...message, by: from }
      return
    case 'ready':
      if (peer.ready?.run === message.run) return blame(turn, from, 'repeated a message')
      peer.ready = message
      return solveIfAllReady(turn)
    case 'stop':
      return stop(turn, message.run)
    default:
      return blame(turn, from, 'sent a message out of turn')
  }
}

/** A stop is passed on, since it can overtake the start of the run on its way to the others. */
function stop(turn: Turn, id: string): void {
  const { run, peers } = turn.handshake
  if (run?.call.run !== id || run.stopping) return
  run.stopping = true
  turn.effects.push({ type: 'stop' })
  send(turn, Object.keys(peers), { type: 'stop', run: id })
}

function tick(turn: Turn): void {
  const { handshake, readiness } = turn
  for (const peer of Object.keys(handshake.peers))
    if (!isInRun(handshake, peer) && !readiness?.online.has(peer)) disconnect(turn, peer)
  const disagrees = readyForOtherRuns(handshake, turn).length > 0
  handshake.disagreeTicks = disagrees ? Math.min(DISAGREE_TICKS, handshake.disagreeTicks + 1) : 0
}

/** Outside a run, misconduct only costs the peer its stream. */
function blame(turn: Turn, peer: string, reason: string): void {
  if (isInRun(turn.handshake, peer)) turn.effects.push({ type: 'blame', peer, reason })
  disconnect(turn, peer)
}

function disconnect(turn: Turn, peer: string): void {
  forget(turn, peer)
  turn.effects.push({ type: 'disconnect', peer })
}

function forget(turn: Turn, peer: string): void {
  const { handshake } = turn
  handshake.peers = Object.fromEntries(Object.entries(handshake.peers).filter(([id]) => id !== peer))
  if (handshake.called?.by === peer) handshake.called = undefined
  if (isInRun(handshake, peer)) endUnlessSolved(turn)
}

function endUnlessSolved(turn: Turn): void {
  if (turn.handshake.run?.stage !== 'solved') giveUp(turn)
}

/** Runs that keep being given up are called ever more slowly. */
function giveUp({ handshake, effects, timing }: Turn): void {
  if (!handshake.run) return
  const ms = Math.min(timing.slowestRetryMs, timing.retryMs * 2 ** handshake.setbacks)
  effects.push({ type: 'abandon' }, { type: 'pause', ms })
  handshake.quit = handshake.run.call.run
  handshake.run = undefined
  handshake.setbacks++
  handshake.paused = true
}

function send({ effects }: Turn, peers: string[], message: Message): void {
  for (const peer of peers) effects.push({ type: 'send', peer, message })
}

const othersIn = (proposal: Proposal, self: string): string[] =>
  runnersOf(proposal).filter((id) => id !== self)

const isConnected = ({ handshake, self }: Turn, proposal: Proposal): boolean =>
  othersIn(proposal, self).every((id) => id in handshake.peers)

const isInRun = ({ run }: Handshake, peer: string): boolean =>
  run !== undefined && runnersOf(run.call).includes(peer)

/** What to do with a solver's frame that names this run: give it to the solver, drop it, or blame its sender. */
export function sortFrame(
  handshake: Handshake,
  peer: string,
  named: string,
): 'solver' | 'stale' | { reason: string } {
  const { run, peers, joined } = handshake
  if (peers[peer]?.ready?.run !== named) return { reason: 'sent a message from another run' }
  const isCurrent = run?.call.run === named
  if (isCurrent && run.stage !== 'solved' && isInRun(handshake, peer)) return 'solver'
  return !isCurrent && joined.includes(named) ? 'stale' : { reason: 'sent a message out of turn' }
}

export type Obstacle = { kind: 'other terms'; peer: string } | { kind: 'clock'; peer: string; leadMs: number }

/** What keeps connected runners from any run, for as long as it does. */
export function obstacleIn({ peers }: Handshake, { readiness, timing }: Context): Obstacle | undefined {
  const terms = readiness?.terms
  for (const [peer, { state }] of Object.entries(peers))
    if (terms && state?.revision === terms.revision && state.terms !== termsDigest(terms))
      return { kind: 'other terms', peer }
  for (const [peer, { clockLead = 0 }] of Object.entries(peers))
    if (Math.abs(clockLead) > timing.skewMs) return { kind: 'clock', peer, leadMs: clockLead }
  return undefined
}

/** The connected runners who have long been ready for another run than this app, or for none. */
export function disagreeingIn(handshake: Handshake, context: Context): string[] {
  return handshake.disagreeTicks >= DISAGREE_TICKS ? readyForOtherRuns(handshake, context) : []
}

function readyForOtherRuns({ run, peers }: Handshake, { readiness, self }: Context): string[] {
  if (!readiness?.proposal || run) return []
  const digest = hash('proposal', readiness.proposal)
  return othersIn(readiness.proposal, self).filter(
    (id) => peers[id]?.state && peers[id].state.proposal !== digest,
  )
}
