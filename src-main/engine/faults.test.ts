/** Kills or cuts off each party at each phase. However it falls, all must end agreed on an optimum. */
import { expect, test } from 'vitest'
import { lowestCost, scheduleCost } from '../../shared/testing/oracle.ts'
import { joining, kindOf, planOf, preferring, World, type Person } from './testing/world.ts'

const IDS = ['a', 'b', 'c']
const PLANS = [
  planOf(IDS, [
    ['a', 'b'],
    ['b', 'c'],
  ]),
  planOf(IDS),
  planOf(IDS, [['a', 'c'], ['b']], {
    protocol: 'psyncbb',
    rules: [{ kind: 'apart', meetings: ['m0', 'm1'] }],
  }),
]

/** Each is the party's own sending or receiving of a message, or the instant before or after a write. */
const MOMENTS = [
  'hello',
  'terms',
  'before accepted',
  'after accepted',
  'ready',
  'after runs',
  'data',
  'before prepared',
  'after prepared',
  'confirmation',
  'before decided',
  'after decided',
  'decided',
  'any',
]
const MISHAPS = ['killed', 'killed without a trace', 'cut off', 'cut from one peer']
const REPEATS = process.env.TACIT_FULL ? 12 : 1

async function simulate(moment: string, victimAt: number, mishap: string, seed: number) {
  const world = new World(`${moment} ${victimAt} ${mishap} ${seed}`)
  const people = IDS.map((id) => world.person(id))
  const [host, victim] = [people[0], people[victimAt]]
  const source = PLANS[world.pick(PLANS.length)]
  const costs = people.map(() => [0, 1, 2, 3].map(() => [0, 0, 0, 1, 3, 'never'][world.pick(6)]))

  let strikes = 0
  let skip = { data: world.pick(4), any: world.pick(40) }[moment] ?? 0
  const strike = (person: Person, how: string) => {
    strikes++
    const away = [50, 3_000, 40_000][world.pick(3)]
    if (how.startsWith('killed')) {
      person.kill({ silently: how !== 'killed' })
      return void setTimeout(() => person.start(), away)
    }
    const other = people[(people.indexOf(person) + 1 + world.pick(2)) % 3].peer
    world.wires.isCut = (a, b) =>
      [a, b].includes(person.peer) && (how === 'cut off' || [a, b].includes(other))
    setTimeout(() => (world.wires.isCut = () => false), away)
  }
  const reached = (person, what) => {
    if (person !== victim || strikes > 0 || (moment !== what && moment !== 'any') || skip-- > 0) return
    strike(victim, mishap)
    // Now and then, someone else goes down while the first is still recovering.
    const second = people[(victimAt + 1 + world.pick(2)) % 3]
    if (world.pick(3) === 0) setTimeout(() => strike(second, 'killed'), world.pick(4_000))
  }
  const onFrame = (end, frame) => {
    const person = people.find(({ node }) => node === end.node)
    const confirms = kindOf(frame) === 'status' && Buffer.from(frame).includes('"prepared"')
    reached(person, confirms ? 'confirmation' : kindOf(frame))
    return [frame]
  }

  const { id } = await host.call('createPlan', { plan: source, as: 'a', announce: false, autoAdmit: true })
  const decidedRuns = new Set()
  const shown = new Map<string, Set<number>>()
  world.wires.onSend = world.wires.onReceive = onFrame
  world.onSave = (person, record, when) => {
    if (when === 'after' && record.decided) decidedRuns.add(record.decided.run)
    for (const field of ['accepted', 'runs', 'prepared', 'decided'])
      if (record[field]) reached(person, `${when} ${field}`)
  }
  world.onView = (_, { result, problem }) => {
    expect(problem).toBeUndefined()
    for (const { id, start } of result?.meetings ?? []) shown.set(id, (shown.get(id) ?? new Set()).add(start))
  }

  // Each user keeps trying to join, answer and accept, one command at a time.
  const busy = new Set()
  const act = (person: Person, k: number) => {
    const { view, core } = person
    if (!view) return core.call('join', joining(host, person.id))
    if (!view.answered) return core.call('setPreferences', { id, ...preferring(...costs[k]) })
    return view.phase === 'reviewing' ? core.call('accept', { id, terms: view.terms! }) : undefined
  }
  const users = () =>
    people.forEach((person, k) => {
      const command = busy.has(person) || !person.node.alive ? undefined : act(person, k)
      const release = () => setTimeout(() => busy.delete(person), 100)
      if (command) busy.add(person)
      command?.then(release, release)
    })
  await world.until(
    () => people.every(({ view }) => view?.result) && host.view.seats.every(({ informed }) => informed),
    users,
  )

  const plan = host.view.plan!
  const answers = costs.map((own) => ({ zone: 'UTC', pairs: [], starts: plan.meetings.map(() => own) }))
  const lowest = lowestCost(plan, answers)
  expect(strikes, `${world.seed} was never reached`).toBeGreaterThan(0)
  expect(decidedRuns.size).toBe(1)
  for (const { view } of people)
    expect(view.result!.status).toBe(lowest < Infinity ? 'scheduled' : 'no-solution')
  if (lowest < Infinity) {
    const starts = plan.meetings.flatMap((meeting) => [...shown.get(meeting.id)!])
    expect(starts).toHaveLength(plan.meetings.length)
    expect(scheduleCost(plan, answers, starts)).toBe(lowest)
  }
  await world.end()
}

test.each(MOMENTS)(
  'all agree on an optimum after a mishap at: %s',
  async (moment) => {
    for (let seed = 0; seed < REPEATS; seed++)
      for (const victim of IDS.keys())
        for (const mishap of MISHAPS) await simulate(moment, victim, mishap, seed)
  },
  600_000,
)
