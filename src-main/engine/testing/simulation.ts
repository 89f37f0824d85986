/**
 * One seeded story of a plan. People come and go with skewed clocks, apps are killed at any write or frame, the
 * organiser asks for more results, and the board is wiped, rolled back or two-faced. It throws if a promise breaks.
 */
import { lowestCost, scheduleCost } from '../../../shared/testing/oracle.ts'
import { MINUTE } from '../../../shared/time/time.ts'
import { deceive } from './cheats.ts'
import { planOf, preferring } from './plans.ts'
import { World, type Person } from './world.ts'

const apart = (count) => [{ kind: 'apart', meetings: Array.from({ length: count }, (_, m) => `m${m}`) }]
const PLANS = [
  planOf(['a', 'b', 'c'], undefined, { holders: 'first' }),
  planOf(['a/X', 'b/X', 'c/Y', 'd/Z'], [['a', 'b', 'c', 'd?']], { holders: 'first' }),
  planOf(['a', 'b', 'c'], undefined, { holders: ['b', 'c'] }),
  planOf(
    ['a/X', 'b/Y', 'c/Y'],
    [
      ['a', 'c'],
      ['b', 'c'],
    ],
  ),
  planOf(
    ['a', 'b', 'c', 'd'],
    [
      ['a', 'b', 'd'],
      ['c', 'd'],
    ],
    { holders: 'first', hideGuests: true },
  ),
  planOf(['a', 'b', 'c'], [['a', 'c'], ['b']], { protocol: 'psyncbb', rules: apart(2) }),
]
const CHEATED = planOf(['a', 'b', 'c'], undefined, { holders: ['a', 'b'] })
const MISHAPS = ['none', 'no relay', 'wiped', 'rolled back', 'two-faced', 'cheated'] as const

function check(holds: unknown, promise: string, seed: number): asserts holds {
  if (!holds) throw new Error(`${promise} (seed ${seed})`)
}

/** What is left out is drawn from the seed. */
interface Story {
  mishap?: string
  reruns?: number
}

export async function simulate(seed: number, story: Story = {}) {
  const world = new World(seed)
  try {
    return await tell(world, seed, story)
  } finally {
    await world.end()
  }
}

async function tell(world: World, seed: number, story: Story) {
  const { pick, relay } = world
  const mishap = story.mishap ?? MISHAPS[seed % MISHAPS.length]
  const source = mishap === 'cheated' ? CHEATED : PLANS[pick(PLANS.length)]
  const people = source.participants.map(({ id }, k) =>
    world.person(id, { relay: k === 0 && mishap !== 'no relay' }),
  )
  const [host] = people
  const costs = new Map(
    people.map((person) => [person, [0, 1, 2, 3].map(() => [0, 0, 0, 1, 3, 'never'][pick(6)])]),
  )
  for (const person of people) person.skew = (pick(11) - 5) * MINUTE
  const { id, hosting } = await host.call('createPlan', {
    plan: source,
    as: 'a',
    announce: false,
    autoAdmit: true,
  })
  const linkOf = ({ id }) =>
    hosting.invitations?.find(({ seat }) => seat === id)?.invitation ?? hosting.invitation

  // Mishaps strike at a numbered step: the instant before or after a write, or the sending or arrival of a frame.
  const due = new Map<number, (person?: Person) => void>()
  const span = 150 * people.length
  let [steps, kills, calm] = [0, 0, false]
  const step = (person?: Person) => calm || due.get(steps++)?.(person)
  const kill = (person = people[pick(people.length)]) => {
    if (!person.online) return
    kills++
    person.kill({ silently: pick(4) === 0 })
  }
  for (let count = pick(4); count > 0; count--) due.set(pick(span), kill)
  const [early, late] = [pick(span), pick(span)].sort((a, b) => a - b)
  const later = (act: () => void) => () => void setTimeout(act)
  let snapshot = relay.snapshot()
  if (mishap === 'wiped')
    due.set(
      late,
      later(() => relay.restart(new Map())),
    )
  if (mishap === 'rolled back') {
    due.set(early, () => (snapshot = relay.snapshot()))
    due.set(
      late,
      later(() => relay.restart(snapshot)),
    )
  }
  if (mishap === 'two-faced') {
    const others = people.filter(() => pick(2) === 0).map(({ peer }) => peer)
    due.set(
      early,
      later(() => {
        relay.faceOf = (peer) => (others.includes(peer) ? 'other' : '')
        relay.restart()
      }),
    )
  }
  const onFrame = (end, frame) => {
    step(people.find(({ node }) => node === end.node))
    return [frame]
  }
  world.wires.onSend = world.wires.onReceive = onFrame

  // What the promises are judged by: every part that a runner stores, and every time that anyone reads.
  const uses = new Map<string, Set<string>>()
  const times = new Map<string, Set<number>>()
  const stored = new Map<Person, Person['state']>()
  world.onSave = (person, name, record, when) => {
    if (when === 'after' && name.startsWith('plan')) {
      stored.set(person, record)
      const call = record.prepared?.part.call
      for (const { peer, send } of call?.counted ?? []) {
        const key = `${person.id} ${peer} ${send}`
        uses.set(key, (uses.get(key) ?? new Set()).add(call!.run))
      }
      for (const { number, result } of record.decided ?? [])
        for (const { id, start } of result?.meetings ?? [])
          times.set(`${number} ${id}`, (times.get(`${number} ${id}`) ?? new Set()).add(start))
    }
    step(person)
  }
  if (mishap === 'cheated') deceive(world, host, people[2], pick(2) === 0)

  // Each user does the next thing that their screen asks for. Nobody sends twice unless it says why.
  let reruns = story.reruns ?? (pick(8) === 0 ? 4 : 0)
  const [busy, sent] = [new Set<Person>(), new Set<Person>()]
  const commandOf = (person: Person) => {
    const { view } = person
    if (!view) return ['join', { target: { invitation: linkOf(person) }, as: person.id, keep: true }]
    if (!view.plan || view.me === '' || view.phase === 'solving' || view.problem?.kind === 'fault')
      return undefined
    if (person === host && view.result && reruns > 0) return reruns-- && ['runAgain', { id }]
    if (!view.answered) return ['setPreferences', { id, ...preferring(...costs.get(person)!) }]
    if (view.sent) sent.add(person)
    const asked = !view.sent && !view.result && (!sent.has(person) || view.change)
    return asked ? ['accept', { id, terms: view.terms }] : undefined
  }
  const act = () => {
    for (const person of people) {
      const [command, payload] = (person.online && !busy.has(person) && commandOf(person)) || []
      const release = () => setTimeout(() => busy.delete(person), 100)
      if (command) busy.add(person)
      if (command) person.begin(command, payload).then(release, release)
    }
  }
  const live = async (until: () => unknown, limitMs?: number) => {
    try {
      await world.until(() => {
        // The condition may start an app, whose user must act before an idle world counts as stuck.
        const reached = until()
        act()
        return reached
      }, limitMs)
    } catch (error) {
      throw new Error(`An answer or a result was lost. ${(error as Error).message}`, { cause: error })
    }
  }
  const linger = (ms: number) => {
    const end = Date.now() + ms
    setTimeout(() => {}, ms)
    return live(() => Date.now() >= end)
  }

  // One visit each in any order, some of them overlapping and some cut short.
  const order = [...people].sort(() => pick(3) - 1)
  for (const guest of people.slice(1)) guest.kill()
  if (mishap !== 'no relay' && order[0] !== host) host.kill()
  for (const person of order) {
    if (!person.online) person.start()
    await linger([20, 3_000, 3_000][pick(3)])
    if (person.online && pick(3) > 0 && (person !== host || mishap !== 'no relay')) person.kill()
  }

  // On a board that was left alone, whoever was told that they could close Tacit is not needed for the first result.
  const isFree = ({ view }: Person) => view?.sent && view.stay === undefined
  const harmed = mishap === 'wiped' || mishap === 'rolled back' || mishap === 'two-faced'
  const free = harmed ? [] : people.filter((person) => !person.online && isFree(person))
  const needed = people.filter((person) => !free.includes(person))
  const revive = (whom: Person[]) => whom.forEach((person) => person.online || person.start())
  // They stay away for the reruns too, until the plan has to ask one of them again.
  const asksFree = () => host.view?.waitsFor?.who.some((id) => free.some((person) => person.id === id))
  const rerun = () => reruns === 0 || free.includes(host) || mishap === 'cheated' || asksFree()
  if (!harmed)
    await live(() => (revive(needed), needed.some((person) => stored.get(person)?.decided) && rerun()))
  revive(people)
  await linger(5_000)

  calm = true
  await linger(10)
  relay.faceOf = () => ''
  if (mishap === 'two-faced') relay.restart()
  revive(people)
  const honest = mishap === 'cheated' ? people.slice(0, 2) : people
  const isOver = ({ view }: Person) => view?.result && view.stay === undefined
  if (mishap === 'cheated') reruns = 0
  const stuck = () => mishap === 'cheated' && host.view.waitsFor?.who.includes('c') && people[2].view?.problem
  const rounds = () => new Set(honest.map((person) => stored.get(person)!.terms?.since.results)).size
  await live(
    () => (reruns === 0 && busy.size === 0 && honest.every(isOver) && rounds() === 1) || stuck(),
    30 * MINUTE,
  )
  await linger(1_000)

  for (const [what, starts] of times)
    check(starts.size === 1, `Two attendees differ on verdict ${what}`, seed)
  for (const runs of uses.values()) check(runs.size <= 3, 'An envelope was used a fourth time', seed)
  if (mishap === 'cheated')
    check(people[2].view.problem?.kind === 'fault' || people[2].view.result, 'A cheat went unnamed', seed)
  else {
    const plan = host.view.plan!
    const answers = people.map((person) => ({
      zone: 'UTC',
      pairs: [],
      starts: plan.meetings.map(() => costs.get(person)!),
    }))
    const lowest = lowestCost(plan, answers)
    const told = people.flatMap(({ view }) => view.result!.meetings)
    const starts = plan.meetings.flatMap(({ id }) => [
      ...new Set(told.filter((each) => each.id === id).map(({ start }) => start)),
    ])
    const right =
      lowest < Infinity
        ? starts.length === plan.meetings.length && scheduleCost(plan, answers, starts) === lowest
        : told.length === 0
    check(right, 'The result is not an optimum of everyone’s answers', seed)
  }
  return {
    mishap,
    kills,
    results: new Set([...uses.values()].flatMap((runs) => [...runs])).size,
    free: free.length,
  }
}
