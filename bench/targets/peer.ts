/** One participant in a process of its own: the product's engine, driven through its API. */
import type { PlanInput } from '../../shared/plan/plan.ts'
import type { PreferencesInput } from '../../shared/answers/preferences.ts'
import type { Result } from '../../shared/api/views.ts'
import { PlanWatch } from '../../src-main/hosts/cli/watch.ts'
import { peakRss } from '../../src-main/dcop/agent.ts'
import { startEngine } from '../../src-main/engine/index.ts'
import { delayStreams, wrapStreams } from '../../src-main/dcop/delay.ts'
import type { Stream } from '../../src-main/network/network.ts'

/** One way on every stream, and each participant's uplink in Mbit/s. */
export interface Distance {
  delayMs: number
  megabits: number
}

export interface Seat extends Distance {
  as: string
  preferences: PreferencesInput
  /** The organiser is given the plan, and the others its invitation. */
  entry: { plan: PlanInput } | { invitation: string }
}

export interface Finish {
  result: Result
  peakRss: number
  /** From Send on. */
  cpuMs: number
  /** In frames on all its streams: in all, and before anyone pressed Send. */
  bytes: number
  bytesBefore: number
}

/** Tells the parent that a step is done, and waits until it has heard that from everyone. */
function step<Order>(answer: unknown): Promise<Order> {
  process.send?.({ answer })
  return new Promise((resolve) => process.once('message', resolve))
}

export async function servePeer(): Promise<void> {
  process.on('disconnect', () => process.exit())
  const { as, preferences, delayMs, megabits, entry } = await step<Seat>('started')
  let bytes = 0
  const counted = (stream: Stream): Stream => ({
    peer: stream.peer,
    route: stream.route,
    send: (frame) => ((bytes += frame.length), stream.send(frame)),
    listen: (listener) => stream.listen(listener),
    close: () => stream.close(),
  })
  const engine = await startEngine({
    listen: ['/ip4/127.0.0.1/tcp/0'],
    mdns: false,
    wrapNetwork: (network) => wrapStreams(delayStreams(network, delayMs, megabits), counted),
  })
  await engine.call('setProfile', { name: as })
  const view = await ('plan' in entry
    ? engine.call('createPlan', { plan: entry.plan, as, announce: false, autoAdmit: true })
    : engine.call('join', { target: entry, as }))
  await engine.call('setPreferences', { id: view.id, preferences })
  const watch = await PlanWatch.of(engine, view)
  await step(view.hosting?.invitation)
  await watch.until(({ phase, seats }) => phase === 'reviewing' && seats.every(({ online }) => online))
  await step('ready')
  const bytesBefore = bytes
  const cpuBefore = process.cpuUsage()
  // Where the first to answer hold the shares, they must be the first two in the plan.
  await watch.until(({ seats }) =>
    seats
      .slice(
        0,
        seats.findIndex(({ id }) => id === as),
      )
      .every(({ accepted }) => accepted),
  )
  await engine.call('accept', { id: view.id, terms: watch.view.terms ?? '' })
  await step('sent')
  const { result } = await watch.until((latest) => latest.result)
  const { user, system } = process.cpuUsage(cpuBefore)
  await step({ result, peakRss: peakRss(), cpuMs: (user + system) / 1000, bytes, bytesBefore })
}
