/** `npm run bench:trustee -- [one] [pending] [due] [largest] [floods]`: a relay with its trustee, on loopback. */
import '../src-main/platform/node/polyfills.ts'
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import { MINUTE } from '../shared/time/time.ts'
import type { PlanView } from '../shared/api/views.ts'
import type { Engine } from '../src-main/engine/index.ts'
import { parseInvitation } from '../src-main/network/invitation.ts'
import * as floods from '../src-main/server/relay/testing/floods.ts'
import { LIMITS } from '../src-main/server/trustee/held-plan.ts'
import { largest, oneMeeting, type Scenario } from './targets/plans.ts'
import { supervised } from './trustee/children.ts'
import { runOpener, startOpener } from './trustee/opener.ts'
import {
  checkResult,
  create,
  lastSendToResult,
  median,
  now,
  person,
  send,
  takeSeat,
  viewWhen,
  visit,
  withRelays,
  type RelayProcess,
} from './trustee/stage.ts'

const RUNS = 5
const BATCH = 20
const FLOODS = ['silentSockets', 'unreadCircuits', 'madeUpIdentities', 'unfinishedFrames'] as const
/** Long enough for a trustee to have closed every plan, so that it must open one anew. */
const untilClosed = (): Promise<void> => sleep(LIMITS.lingerMs + 2_000)

function report(what: string, value: number, unit: string, target?: number): void {
  const verdict = target === undefined ? '' : ` (target ${target}${value <= target ? '' : ', MISSED'})`
  console.log(`${what}: ${Number(value.toFixed(2))} ${unit}${verdict}`)
  if (target !== undefined && !(value <= target)) process.exitCode = 1
}

async function one(): Promise<void> {
  for (const count of [1, 2])
    await withRelays(count, async (relays) => {
      const times = []
      for (let seed = 1; seed <= RUNS; seed++)
        times.push(await lastSendToResult(oneMeeting(32, 720, seed), relays, untilClosed))
      report(
        `720 starts, 32 people, ${count} trustee(s), last Send to result of ${times.join(', ')}`,
        median(times),
        'ms',
        1_000,
      )
    })
}

/** Plans of three, in which the organiser and one guest have answered. The guest's app is then closed. */
async function leavePending(
  count: number,
  scenario: Scenario,
  relays: RelayProcess[],
  organisers: 'open' | 'closed',
): Promise<{ organiser: Engine; view: PlanView }[]> {
  const stillOpen: { organiser: Engine; view: PlanView }[] = []
  for (let left = count; left > 0; left -= BATCH) {
    const [organiser, guest] = await Promise.all([person(relays[0]), person()])
    const make = async (): Promise<void> => {
      const created = await create(organiser, scenario, relays)
      await send(organiser, created, scenario, 0)
      await send(guest, await takeSeat(guest, scenario, 1, created), scenario, 1)
      if (organisers === 'open') stillOpen.push({ organiser, view: created })
    }
    await Promise.all(Array.from({ length: Math.min(BATCH, left) }, make))
    await Promise.all([organisers === 'closed' && organiser.close(), guest.close()])
  }
  return stillOpen
}

async function pending(): Promise<void> {
  await withRelays(1, async ([relay]) => {
    const scenario = oneMeeting(3, 720, 1)
    let held = 0
    for (const plans of [200, 2_000]) {
      const isFull = plans === 2_000
      await leavePending(plans - held, scenario, [relay], 'closed')
      held = plans
      await untilClosed()
      const filledMB = relay.peakMB
      await relay.kill()
      const began = performance.now()
      await relay.launch()
      // It is ready when it takes a new plan and finds its time.
      await lastSendToResult(oneMeeting(2, 720, 1), [relay])
      report(
        `${plans} plans, from a restart to a new plan's result`,
        performance.now() - began,
        'ms',
        isFull ? 15_000 : undefined,
      )
      await sleep(MINUTE / 2)
      const before = relay.cpuMs
      await sleep(MINUTE)
      report(
        `${plans} plans, idle`,
        (100 * (relay.cpuMs - before)) / MINUTE,
        '% of a core',
        isFull ? 1 : undefined,
      )
      report(`${plans} plans, memory after the restart`, relay.peakMB, 'MB')
      report(`${plans} plans, most memory while they were made`, filledMB, 'MB', isFull ? 500 : undefined)
    }
  })
}

async function due(): Promise<void> {
  await withRelays(2, async (relays) => {
    const deadline = now() + 2.5 * MINUTE
    const { plan, preferences } = oneMeeting(3, 720, 1)
    const scenario = {
      plan: { ...plan, late: 'skip' as const, deadline: new Date(deadline).toISOString() },
      preferences,
    }
    const made = await leavePending(100, scenario, relays, 'open')
    if (now() > deadline - LIMITS.lingerMs) throw new Error('The plans took too long to make')
    // The organisers' apps only look on, to tell when each has its result.
    const done = await Promise.all(
      made.map(({ organiser, view }) => viewWhen(organiser, view, ({ result }) => result)),
    )
    report('100 plans with one deadline, from that to the last result', now() - deadline, 'ms', MINUTE)
    const answered = {
      plan: {
        ...plan,
        participants: plan.participants.slice(0, 2),
        meetings: [{ ...plan.meetings[0], required: plan.participants.slice(0, 2).map(({ id }) => id) }],
      },
      preferences,
    }
    for (const view of done) checkResult(answered, view)
    await Promise.all(made.map(({ organiser }) => organiser.close()))
  })
}

async function whileLargest(): Promise<void> {
  await withRelays(2, async (relays) => {
    const scenario = largest(32, 2_000, 1)
    const [organiser, opener] = await Promise.all([person(relays[0]), startOpener(relays[0])])
    const created = await create(organiser, scenario, relays)
    for (let party = 1; party < 32; party++) await visit(scenario, party, created)
    await send(organiser, created, scenario, 0)
    await viewWhen(organiser, created, ({ phase }) => phase === 'solving')
    const began = performance.now()
    let isSolving = true
    const solved = viewWhen(organiser, created, ({ result }) => result).finally(() => (isSolving = false))
    const [small, openings]: number[][] = [[], []]
    for (let seed = 1; isSolving; seed++) {
      for (let k = 0; k < 10 && isSolving; k++) openings.push(await sleep(50).then(opener.open))
      if (isSolving) small.push(await lastSendToResult(oneMeeting(3, 720, seed), relays))
    }
    const done = await solved
    report('The largest plan', performance.now() - began, 'ms')
    report(`Meanwhile, the slowest of ${small.length} small plans`, Math.max(...small), 'ms', 3_000)
    report(`Meanwhile, the median of ${openings.length} openings of a board`, median(openings), 'ms', 100)
    report('Meanwhile, the slowest opening', Math.max(...openings), 'ms', 100)
    report('Most memory of a relay with its trustee', Math.max(...relays.map(({ peakMB }) => peakMB)), 'MB')
    checkResult(scenario, done)
    opener.stop()
    await organiser.close()
  })
}

async function underFloods(): Promise<void> {
  for (const name of FLOODS)
    await withRelays(1, async ([relay]) => {
      const organiser = await person(relay)
      const { hosting } = await create(organiser, oneMeeting(2, 720, 1), [])
      await organiser.close()
      const [{ token: ticket }] = parseInvitation(hosting?.invitation ?? '').relays
      const target = JSON.stringify({ tcp: relay.tcp, ws: relay.ws, ticket })
      const flooder = supervised('The flooder', fork(process.argv[1], ['--flood', name, target]))
      const flooded = once(flooder, 'message')
      await sleep(1_000)
      const during = await lastSendToResult(oneMeeting(3, 720, 1), [relay])
      await flooded
      const after = await lastSendToResult(oneMeeting(3, 720, 2), [relay])
      report(`${name}: honest plans took ${during} and ${after} ms, and the relay`, relay.peakMB, 'MB', 400)
      flooder.kill('SIGKILL')
    })
}

const CASES: Record<string, () => Promise<void>> = {
  one,
  pending,
  due,
  largest: whileLargest,
  floods: underFloods,
}

async function main([first, ...rest]: string[]): Promise<void> {
  process.on('disconnect', () => process.exit())
  if (first === '--open') return runOpener(rest[0])
  if (first === '--flood') {
    await floods[rest[0] as (typeof FLOODS)[number]](JSON.parse(rest[1]) as floods.Target)
    return void process.send?.('flooded')
  }
  const names = first === undefined ? Object.keys(CASES) : [first, ...rest]
  const unknown = names.find((name) => !(name in CASES))
  if (unknown)
    throw new Error(`There is no case "${unknown}". The cases are: ${Object.keys(CASES).join(', ')}`)
  for (const name of names) await CASES[name]()
}

void main(process.argv.slice(2))
