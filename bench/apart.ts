/**
 * `npm run bench:apart`: one meeting with 720 starts and 32 participants who are never online together. Each leaves an
 * answer at a relay. Then one holder's app is running, and the other's starts, with every envelope still to fetch.
 */
import '../src-main/platform/node/polyfills.ts'
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { PlanView } from '../shared/api/views.ts'
import { PlanWatch } from '../src-main/hosts/cli/watch.ts'
import { startEngine, type Engine, type EngineOptions } from '../src-main/engine/index.ts'
import { wrapStreams } from '../src-main/dcop/delay.ts'
import { newIdentity } from '../src-main/network/identity.ts'
import type { Stream } from '../src-main/network/network.ts'
import { startRelay } from '../src-main/server/relay/relay.ts'
import { checkSchedule } from './targets/optimum.ts'
import { oneMeeting } from './targets/plans.ts'

const RUNS = 5
const LOOPBACK = { listen: ['/ip4/127.0.0.1/tcp/0'], mdns: false }
const TARGET = { ms: 500, bytes: 20_000 }

/** When a holder first saw the other online, and when it had the result. */
interface Seen {
  met: number
  done: number
  view: PlanView
}

async function hold(home: string): Promise<void> {
  const engine = await startEngine({ ...LOOPBACK, home })
  const watch = await PlanWatch.of(engine, (await engine.call('snapshot', {})).plans[0])
  const together = watch.until(({ seats }) => seats[0].online && seats[1].online).then(Date.now)
  void engine.call('sync', { id: watch.view.id }).then(() => process.send?.('ready'))
  const met = await together
  const view = await watch.until(({ result }) => result)
  process.send?.({ met, done: Date.now(), view } satisfies Seen)
}

async function visit(
  options: Partial<EngineOptions>,
  answer: (engine: Engine) => Promise<void>,
): Promise<number> {
  let bytes = 0
  const counted = (stream: Stream): Stream =>
    Object.assign(Object.create(stream) as Stream, {
      send: (frame: Uint8Array) => ((bytes += frame.length), stream.send(frame)),
      listen: stream.listen.bind(stream),
      close: stream.close.bind(stream),
    })
  const engine = await startEngine({
    ...LOOPBACK,
    ...options,
    wrapNetwork: (network) => wrapStreams(network, counted),
  })
  await answer(engine).finally(() => engine.close())
  return bytes
}

async function measure(seed: number, folder: string): Promise<number[]> {
  const scenario = oneMeeting(32, 720, seed)
  const { plan, preferences } = scenario
  const disk = { folder: join(folder, 'boards'), maxBytes: 2 ** 32, keepMs: 86_400_000 }
  const relay = await startRelay({ identity: await newIdentity(), listen: LOOPBACK.listen, disk })
  const homes = ['first', 'second'].map((name) => join(folder, name))
  const sent: number[] = []
  let invitation = ''
  for (const [party, { id: as }] of plan.participants.entries()) {
    const relays = party === 0 ? [{ address: relay.addresses()[0] }] : []
    const answer = async (engine: Engine): Promise<void> => {
      const view = await (party === 0
        ? engine.call('createPlan', {
            plan: { ...plan, holders: 'first' },
            as,
            announce: false,
            autoAdmit: true,
          })
        : engine.call('join', { target: { invitation }, as }))
      invitation = view.hosting?.invitation ?? invitation
      await engine.call('setPreferences', { id: view.id, preferences: preferences[party] })
      await engine.call('accept', { id: view.id, terms: view.terms ?? '' })
      await engine.call('sync', { id: view.id })
    }
    sent.push(await visit({ home: homes.at(party), relays }, answer))
  }

  const holders = [fork(process.argv[1], [homes[0]])]
  await once(holders[0], 'message')
  holders.push(fork(process.argv[1], [homes[1]]))
  const seen = await Promise.all(
    holders.map(
      (holder) =>
        new Promise<Seen>((resolve) =>
          holder.on('message', (told) => told !== 'ready' && resolve(told as Seen)),
        ),
    ),
  )
  await Promise.all(holders.map((holder) => holder.kill('SIGKILL') && once(holder, 'exit')))
  await relay.stop()
  for (const { view } of seen)
    checkSchedule(
      scenario,
      view.result?.meetings.length
        ? [view.plan?.meetings[0].starts.indexOf(view.result.meetings[0].start) ?? -1]
        : undefined,
    )
  return [
    Math.max(...seen.map(({ view }) => view.result?.stats.solveMs ?? NaN)),
    Math.max(...seen.map(({ done }) => done)) - Math.min(...seen.map(({ met }) => met)),
    Math.max(...sent.slice(2)),
  ]
}

async function measureAll(): Promise<void> {
  const runs: number[][] = []
  for (let seed = 1; seed <= RUNS; seed++) {
    const folder = mkdtempSync(join(tmpdir(), 'tacit-bench-'))
    runs.push(await measure(seed, folder).finally(() => rmSync(folder, { recursive: true, force: true })))
  }
  const [run, whole, bytes] = [0, 1, 2].map(
    (k) => runs.map((each) => each[k]).sort((a, b) => a - b)[RUNS >> 1],
  )
  console.log(`From the holders' call to the verdict: ${run} ms (target ${TARGET.ms})`)
  console.log(`From the second holder's reaching the relay: ${whole} ms`)
  console.log(`The most that a non-holder sent: ${bytes} bytes (target ${TARGET.bytes})`)
  if (run > TARGET.ms || bytes > TARGET.bytes) process.exitCode = 1
}

void (process.send ? hold(process.argv[2]) : measureAll())
