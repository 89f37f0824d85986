/**
 * A trustee: a holder that attends nothing and is always online. It takes plans from organisers, keeps an eye on
 * their boards, and opens each when there is something to do. All that decides about consent, counts and runs is the
 * session's, as in any app.
 */
import type { RelayAccess } from '../../../shared/api/routes.ts'
import { messageOf } from '../../../shared/errors.ts'
import { signerOfIdentity } from '../../board/signing.ts'
import type { Network, Stream } from '../../network/network.ts'
import { parseTicket } from '../../network/ticket.ts'
import type { TrusteeReply } from '../../network/trustees.ts'
import { decode } from '../../session/model/messages.ts'
import { same } from '../../session/records/digest.ts'
import { boardOf } from '../../session/records/keys.ts'
import { trusteeState } from '../../session/rules/as-trustee.ts'
import { endOf } from '../../session/rules/ending.ts'
import type { Timing } from '../../session/rules/timing.ts'
import { onFirstFrame } from '../../network/requests.ts'
import { receive } from '../../session/shell/incoming.ts'
import type { ServerClock } from '../clock.ts'
import type { Entrusting, TrusteeDesk } from '../relay/trustee-desk.ts'
import type { TrusteeDisk } from './disk.ts'
import { HeldPlan, SWEEP_MS, type PlanSetup } from './held-plan.ts'
import { summarySchema, type Summary } from './summary.ts'
import { OPEN_AT_ONCE, Turns } from './turns.ts'
import { Watcher, type Watched } from './watcher.ts'

export interface TrusteeSetup {
  identity: Uint8Array
  network: Network
  disk: TrusteeDisk
  timing: Timing
  maxPlans: number
  clock: ServerClock
  /** Whether the trustee may dial that relay. */
  mayUse(address: string): Promise<boolean>
  isShortOfMemory(): boolean
  /** For the operator. No title, name, answer or time ever comes here. */
  warn(message: string): void
}

/** Of all the plans, and of all the relays that they are kept at, the most that one address may bring. */
const ADDRESS_SHARE = 1 / 2
const MAX_RELAYS = 100
const MEMORY_CHECK_MS = 1_000

/** A relay's address ends in its identity. */
const identityOf = ({ address }: RelayAccess): string => address.slice(address.lastIndexOf('/') + 1)

function isUsedUp(limit: number, usedByAll: number, usedByAddress: number): boolean {
  return usedByAll >= limit || usedByAddress >= Math.ceil(limit * ADDRESS_SHARE)
}

export class Trustee implements Omit<TrusteeDesk, 'identity'> {
  private readonly plans = new Map<string, HeldPlan>()
  private readonly byBoard = new Map<string, HeldPlan>()
  private readonly opened = new Set<HeldPlan>()
  /** By the relay's identity, since plans may name one relay by several addresses. */
  private readonly watchers = new Map<string, Watcher>()
  private readonly turns = {
    small: new Turns<HeldPlan>(OPEN_AT_ONCE.small, (plan) => this.open(plan)),
    large: new Turns<HeldPlan>(OPEN_AT_ONCE.large, (plan) => this.open(plan)),
  }
  private readonly forPlans: PlanSetup
  private memoryCheck: NodeJS.Timeout | undefined
  private readonly sweeper = setInterval(() => this.sweep(), SWEEP_MS)
  private isClosed = false

  constructor(private readonly setup: TrusteeSetup) {
    const { identity, network, disk } = setup
    this.forPlans = {
      ...setup,
      signer: signerOfIdentity(identity),
      turnsFor: ({ large }) => this.turns[large ? 'large' : 'small'],
      watcherFor: ({ relay }) => this.watcherAt(relay),
      changed: () => this.admitRunners(),
      ended: (plan) => this.erase(plan),
      failed: (why) => this.failed(why),
    }
    for (const id of disk.ids()) {
      const summary = disk.storeOf(id).read(`watch-${id}`, summarySchema)
      if (summary) this.hold(summary)
      else disk.erase(id)
    }
    network.onStream((stream) => this.answer(stream))
    network.onChange(() => this.watchers.forEach((watcher) => watcher.hurry()))
    void this.updateRelays()
    this.sweep()
  }

  get count(): number {
    return this.plans.size
  }

  async state(): Promise<'ready' | 'full' | 'failing'> {
    const { disk, maxPlans, warn } = this.setup
    if (this.plans.size >= maxPlans || disk.isFull()) return 'full'
    if (disk.canWrite()) return 'ready'
    warn('The trustee cannot write to its disk')
    return 'failing'
  }

  /** Answers `ready` once its key is on the plan's board. A plan that it has already keeps its key and its counts. */
  async entrust(request: Entrusting): Promise<TrusteeReply['state']> {
    const { id, relay } = request.plan
    if (!(await this.setup.mayUse(relay.address))) return 'relay-refused'
    // An app hands over a ticket. Anything else could be a guess of the relay's token, made in the trustee's name.
    if (relay.token !== undefined && !parseTicket(relay.token)) return 'denied'
    const known = this.plans.get(id)
    // Plan ids are the organiser's to choose, so one could copy another's.
    if (known && known.summary.organiser !== request.organiser) return 'denied'
    if (this.lacksRoomFor(request, known)) return 'full'
    if (known?.isFailing) return this.setup.disk.isFull() ? 'full' : 'failing'
    let state: TrusteeReply['state'] = 'failing'
    try {
      if (known && !same(known.summary.relay, relay)) this.move(known, relay)
      state = await this.reach(known ?? this.add(request))
    } catch (error) {
      this.failed(messageOf(error))
    }
    const added = !known && this.plans.get(id)
    if (added && state !== 'ready') this.erase(added)
    return state
  }

  close(): void {
    this.isClosed = true
    clearInterval(this.sweeper)
    clearInterval(this.memoryCheck)
    for (const plan of this.plans.values()) plan.stop()
    for (const watcher of this.watchers.values()) watcher.close()
  }

  private lacksRoomFor({ plan: { relay }, source }: Entrusting, known: HeldPlan | undefined): boolean {
    const { disk, maxPlans } = this.setup
    const fromSource = [...this.plans.values()].filter(({ summary }) => summary.source === source)
    const relaysFromSource = new Set(fromSource.map(({ summary }) => identityOf(summary.relay)))
    const isNewRelay = !this.watchers.has(identityOf(relay))
    if (isNewRelay && isUsedUp(MAX_RELAYS, this.watchers.size, relaysFromSource.size)) return true
    return !known && (isUsedUp(maxPlans, this.plans.size, fromSource.length) || disk.isFull())
  }

  /** The summary is written last. A folder without one is erased at the next start, and its key was never shown. */
  private add({ plan: { id, key, relay }, organiser, source }: Entrusting): HeldPlan {
    const { network, disk, clock } = this.setup
    const state = trusteeState({ id, key, relay, organiserPeer: organiser }, network.id, clock.read().latest)
    const board = boardOf(state)
    const summary = {
      id,
      board,
      organiser,
      source,
      relay,
      mark: '',
      unsettled: true,
      large: false,
      endsAt: endOf(state),
    }
    disk.erase(id)
    const store = disk.storeOf(id)
    store.write(`plan-${id}`, state)
    store.write(`watch-${id}`, summary)
    return this.hold(summary)
  }

  private hold(summary: Summary): HeldPlan {
    const plan = new HeldPlan(summary, this.forPlans)
    this.plans.set(summary.id, plan)
    this.byBoard.set(summary.board, plan)
    return plan
  }

  private move(plan: HeldPlan, relay: RelayAccess): void {
    this.watchers.get(identityOf(plan.summary.relay))?.unwatch(plan.summary.board)
    plan.moveTo(relay)
  }

  private async reach(plan: HeldPlan): Promise<TrusteeReply['state']> {
    await this.updateRelays()
    const watcher = this.watcherAt(plan.summary.relay)
    await watcher.tried()
    if (watcher.state !== 'watching') return `relay-${watcher.state}`
    watcher.watch(plan.summary)
    const session = await plan.call()
    if (session?.failure) return this.setup.disk.isFull() ? 'full' : 'failing'
    const { situation } = session?.look() ?? {}
    const hasKeyOnBoard = situation?.delivered && situation.contents.of(situation.state.self, 'claim')
    return hasKeyOnBoard && !situation.state.closed ? 'ready' : 'relay-unreachable'
  }

  private erase(plan: HeldPlan): void {
    const { id, board, relay } = plan.summary
    plan.stop()
    if (this.plans.get(id) !== plan) return
    this.plans.delete(id)
    this.byBoard.delete(board)
    this.watchers.get(identityOf(relay))?.unwatch(board)
    try {
      this.setup.disk.erase(id)
    } catch (error) {
      this.failed(messageOf(error))
    }
    this.admitRunners()
    void this.updateRelays()
  }

  private sweep(): void {
    // A right reading must be on record, to contradict any wrong one before it.
    this.setup.clock.read()
    for (const plan of [...this.plans.values()]) plan.checkTime()
  }

  private failed(why: string): void {
    this.setup.warn(`The trustee cannot store a plan: ${why}`)
  }

  /** Resolves when each relay has been shown all of its tickets, or tried in vain. */
  private async updateRelays(): Promise<void> {
    if (this.isClosed) return
    const relays = [...this.plans.values()].map(({ summary }) => summary.relay)
    const tried = this.setup.network.setRelays(relays)
    const wanted = new Set(relays.map((relay) => this.watcherAt(relay)))
    for (const [identity, watcher] of this.watchers)
      if (!wanted.has(watcher) && this.watchers.delete(identity)) watcher.close()
    await tried
  }

  private watcherAt(access: RelayAccess): Watcher {
    const identity = identityOf(access)
    const known = this.watchers.get(identity)
    if (known) return known
    const boards = (): Watched[] =>
      [...this.plans.values()].flatMap(({ summary: { relay, board, mark, unsettled }, isFailing }) =>
        identityOf(relay) === identity && !isFailing ? { board, mark: unsettled ? '' : mark } : [],
      )
    const changed = (board: string): void => {
      const plan = this.byBoard.get(board)
      if (plan && identityOf(plan.summary.relay) === identity) plan.wake()
    }
    const watcher = new Watcher({ ...this.setup, address: access.address, boards, changed })
    this.watchers.set(identity, watcher)
    return watcher
  }

  private open(plan: HeldPlan): void {
    if (this.isClosed) return
    this.opened.add(plan)
    this.memoryCheck ??= setInterval(() => this.checkMemory(), MEMORY_CHECK_MS)
    plan.open()
  }

  /** Anyone else is a stranger to the network, and may send little. */
  private admitRunners(): void {
    for (const plan of this.opened) if (!plan.session) this.opened.delete(plan)
    const runners = [...this.opened].flatMap(({ session }) => session?.look().overview?.runners ?? [])
    this.setup.network.setAdmitted(runners.flatMap(({ peer }) => peer ?? []))
  }

  /** A large run gives way before a small one, and a later one before an earlier. */
  private checkMemory(): void {
    if (this.opened.size === 0) {
      clearInterval(this.memoryCheck)
      this.memoryCheck = undefined
    }
    const running = [...this.opened].filter(({ isRunning }) => isRunning)
    if (running.length === 0 || !this.setup.isShortOfMemory()) return
    const last = running.findLast(({ summary }) => summary.large) ?? running[running.length - 1]
    last.endRun('It needed more memory than the trustee had to spare.')
    this.setup.warn('The trustee ran short of memory, and ended a run')
  }

  /** The only streams that others open to a trustee are a runner's. */
  private answer(stream: Stream): void {
    onFirstFrame(stream, this.setup.timing.greetingMs, (frame) => {
      const message = frame && decode(frame)
      const plan = message?.type === 'hello' && this.plans.get(message.plan)
      if (!message || !plan || plan.isFailing) return stream.close()
      let isWaiting = true
      stream.listen({ frame: () => stream.close(), closed: () => (isWaiting = false) })
      void plan
        .call()
        .then((session) => isWaiting && receive(stream, message, session?.ended ? undefined : session))
    })
  }
}
