/** Answer and go: people who are seldom online together. */
import { describe, expect, test } from 'vitest'
import { formatInstant, DAY, MINUTE } from '../../shared/time/time.ts'
import { planOf, preferring, slot } from './testing/plans.ts'
import { finished, gathered, hosted, newWorld, results, sendAll, startOf } from './testing/stories.ts'
import { START } from './testing/world.ts'

const FOUR = ['a', 'b', 'c', 'd']
const DEADLINE = formatInstant(START + DAY)
const first = (people, meetings?, more = {}) => planOf(people, meetings, { holders: 'first', ...more })
const timesOf = ({ meetings }) => meetings.map(({ id, start }) => `${id} ${new Date(start).toISOString()}`)

describe('one visit each', () => {
  test('with a relay, four answer one after another, two meet, and each collects the optimum alone', async () => {
    const { world, people, visit } = await hosted(first(FOUR), { relay: true })
    const [a, b, c, d] = people
    expect((await a.send(['never', 1, 0, 0])).stay).toBe('holder')
    await a.quit()
    expect(await visit(b, [0, 0, 3, 0])).toMatchObject({
      stay: 'holder',
      holders: { ids: ['a', 'b'], open: 0 },
    })
    expect(await visit(c, [0, 0, 0, 'never'])).toMatchObject({ sent: true, stay: undefined })
    expect(await visit(d, [0, 1, 0, 0])).toMatchObject({
      stay: undefined,
      waitsFor: { kind: 'holders', who: ['a', 'b'] },
    })
    await world.pass(DAY)
    for (const holder of [a, b]) holder.start()
    await results(world, [a, b])
    for (const holder of [a, b]) await holder.quit()
    for (const guest of [c, d]) {
      await guest.return()
      await guest.quit()
    }
    expect(people.map(({ view }) => [startOf(view.result), view.uses, view.stay])).toEqual(
      people.map(() => [slot(1), 1, undefined]),
    )
  })

  test('with no relay, the organiser keeps the board, and must stay until all have the result', async () => {
    const { world, people, visit } = await hosted(first(['a', 'b', 'c']))
    const [a, b, c] = people
    await a.send([3])
    await visit(b)
    await visit(c, [0, 'never'])
    expect(a.view).toMatchObject({ stay: 'keeper', waitsFor: { kind: 'holders', who: ['b'] } })
    b.start()
    await results(world, [a, b])
    await expect(a.do('deletePlan')).rejects.toThrow('C may not have the result yet')
    expect([a.view.stay, startOf((await c.return()).result), a.view.stay]).toEqual([
      'keeper',
      slot(2),
      undefined,
    ])
    await a.do('deletePlan')
    await world.pass(DAY)
    expect([a.disk.names(), c.view.phase]).toEqual([[], 'done'])
  })

  test('the organiser need not be a holder, nor be there for the run', async () => {
    const { world, people, visit, linkOf } = await hosted(
      planOf(['a', 'b', 'c'], undefined, { holders: ['b', 'c'] }),
      { relay: true },
    )
    const [a, b, c] = people
    expect((await a.send(['never'])).stay).toBe('unsealed')
    await visit(b)
    await c.join(linkOf('c'))
    expect(a.view.stay).toBeUndefined()
    await a.quit()
    await c.send()
    b.start()
    await results(world, [b, c])
    expect(startOf((await a.return()).result)).toBe(slot(1))
  })

  test('a colleague who answers before the second holder is known is told to stay, and seals later', async () => {
    const { world, people, visit } = await hosted(first(['a/X', 'b/X', 'c/Y']), { relay: true })
    const [a, b, c] = people
    await a.send()
    expect(await visit(b, ['never'])).toMatchObject({ stay: 'unsealed', holders: { ids: ['a'], open: 1 } })
    await visit(c)
    expect(a.view.waitsFor).toMatchObject({ kind: 'sealing', who: ['b'] })
    expect((await b.return()).stay).toBeUndefined()
    c.start()
    expect((await results(world, people)).map(startOf)).toEqual([slot(1), slot(1), slot(1)])
  })

  test('with three holders of several meetings, an answer is sealed only once it can be to all three', async () => {
    const meetings = [
      ['a', 'c'],
      ['b', 'c', 'd'],
    ]
    const plan = planOf(['a', 'b', 'c', 'd'], meetings, { holders: ['a', 'b', 'd'] })
    const { world, people, visit } = await hosted(plan, { relay: true })
    const [a, b, c, d] = people
    await a.send()
    await visit(b)
    expect(await visit(c, ['never', 0, 1, 3])).toMatchObject({ stay: 'unsealed' })
    await visit(d, [0, 'never'])
    await c.return()
    expect(c.state.sends[0].sealedTo).toEqual([a.peer, b.peer, d.peer])
    await c.quit()
    for (const holder of [b, d]) holder.start()
    await results(world, [a, b, d])
    expect(timesOf((await c.return()).result)).toEqual([`m0 ${slot(1)}`, `m1 ${slot(2)}`])
  })

  test('of two who would be the second holder at once, the board’s order picks one and the other is asked again', async () => {
    const { world, people } = await gathered(first(['a', 'b', 'c']), { relay: true })
    const [a, b, c] = people
    await a.quit()
    await world.await(
      Promise.all([b, c].map(({ core, view }) => core.call('accept', { id: view.id, terms: view.terms! }))),
    )
    expect(b.view.holders).toEqual(c.view.holders)
    const other = b.view.holders.ids.includes('b') ? c : b
    expect([other.view.sent, other.view.change]).toEqual([
      false,
      'Someone else’s app now helps to find the time.',
    ])
    a.start()
    expect((await finished(world, [a, other])).map(startOf)).toEqual([slot(0), slot(0)])
  })

  test('an invitation whose board cannot be reached is kept, and takes its seat when it can', async () => {
    const { world, people, linkOf } = await hosted(first(['a', 'b', 'c']))
    const [a, b, c] = people
    await a.quit()
    await expect(b.join(linkOf('b'))).rejects.toThrow('The organiser cannot be reached')
    await b.join(linkOf('b'), { keep: true })
    await c.join(linkOf('c'), { keep: true, as: undefined })
    expect(b.view).toMatchObject({
      phase: 'knocking',
      plan: undefined,
      stay: 'unsent',
      waitsFor: { kind: 'board' },
    })
    await world.pass(60 * MINUTE)
    a.start()
    await world.until(() => b.view.me === 'b' && c.view.plan, 2 * MINUTE)
    if (c.view.choice) await c.do('chooseSeat', { as: 'c' })
    expect((await finished(world, people)).map(startOf)).toEqual([slot(0), slot(0), slot(0)])
  })
})

describe('nobody waits for anybody', () => {
  test('a silent optional person is left out at the deadline, and is told so later', async () => {
    const { world, people, visit, linkOf } = await hosted(
      first(['a', 'b', 'c'], [['a', 'b', 'c?']], { deadline: DEADLINE }),
      { relay: true },
    )
    const [a, b, c] = people
    await a.send(['never'])
    await visit(b)
    await b.return()
    expect(a.view.waitsFor).toEqual({ kind: 'answers', who: ['c'], until: START + DAY })
    await world.until(() => a.view.result, 2 * DAY)
    expect([Date.now() >= START + DAY, a.view.result!.skipped, startOf(a.view.result)]).toEqual([
      true,
      ['c'],
      slot(1),
    ])
    await c.join(linkOf('c'))
    expect(c.view.result).toMatchObject({ status: 'scheduled', meetings: [], skipped: ['c'] })

    // The latecomer's answer goes into the next result, which needs nobody else's visit.
    await c.send([0, 'never'])
    await a.do('runAgain')
    await world.until(() => c.view.result?.meetings.length)
    expect([startOf(c.view.result), c.view.result!.skipped, startOf(a.view.replaced)]).toEqual([
      slot(2),
      undefined,
      slot(1),
    ])
  })

  test('a silent required person is waited for, until the organiser goes ahead without them', async () => {
    const { world, people } = await gathered(first(['a', 'b', 'c'], undefined, { deadline: DEADLINE }))
    const [a, b] = people
    await a.send()
    await expect(a.do('goAhead')).rejects.toThrow('Too few')
    await b.send()
    await world.pass(3 * DAY)
    expect([a.view.waitsFor, a.view.hosting!.canGoAhead]).toEqual([
      { kind: 'answers', who: ['c'], until: undefined },
      true,
    ])
    await a.do('goAhead')
    expect((await results(world, people)).map(({ meetings, skipped }) => [meetings.length, skipped])).toEqual(
      [
        [1, ['c']],
        [1, ['c']],
        [0, ['c']],
      ],
    )
  })

  test('a silent guest in a slot each loses their slot, and a guest added later disturbs nobody', async () => {
    const slots = (guests) =>
      first(
        ['a', ...guests],
        guests.map((id) => ['a', id]),
        { deadline: DEADLINE, late: 'skip' },
      )
    const { world, people, visit } = await hosted(slots(['b', 'c', 'd', 'e']), { relay: true })
    const [a, b, c, d] = people
    await a.send()
    await visit(b, [0, 3, 3, 3])
    await visit(c, [3, 0, 3, 3])
    await visit(d, [3, 3, 0, 3])
    const larger = slots(['b', 'c', 'd', 'e', 'f'])
    // E is dropped and F is added, each with their slot.
    larger.participants.splice(4, 1)
    larger.meetings.splice(3, 1)
    await a.do('updatePlan', { plan: larger })
    expect(a.view.seats.map(({ accepted }) => accepted)).toEqual([true, true, true, true, false])
    for (const holder of [b, c]) holder.start()
    await world.until(() => a.view.result, 2 * DAY)
    expect(a.view.result).toMatchObject({ skipped: ['f'], dropped: ['m4'] })
    expect(timesOf((await d.return()).result)).toEqual([`m2 ${slot(2)}`])
  })

  test('if only colleagues have answered by the deadline, one of them holds', async () => {
    const { world, people } = await gathered(
      first(['a/X', 'b/X', 'c/Y'], [['a', 'b', 'c?']], { deadline: DEADLINE }),
    )
    await sendAll(people.slice(0, 2))
    await world.until(() => people[1].view.result, 2 * DAY)
    expect([people[1].view.holders.ids, people[1].view.result!.skipped]).toEqual([['a', 'b'], ['c']])
  })

  test('an open list takes anyone with the link until the deadline, with the organiser away', async () => {
    const { world, people, linkOf } = await hosted(
      first(['a'], undefined, { open: true, deadline: DEADLINE }),
      { relay: true },
    )
    const [a] = people
    await a.send(['never'])
    await a.quit()
    const [x, y, z] = ['x', 'y', 'z'].map((id) => world.person(id))
    await x.join(linkOf('x'), { name: 'Xan', organization: 'Ex' })
    await x.send([0, 6])
    await expect(y.join(linkOf('y'), { as: 'x' })).rejects.toThrow('no free seat "x"')
    await y.join(linkOf('y'), { as: undefined, name: 'Yul' })
    expect((await y.send([0, 0, 1])).waitsFor).toEqual({ kind: 'list', who: [], until: START + DAY })
    await y.quit()
    await world.pass(DAY)
    await expect(z.join(linkOf('z'))).rejects.toThrow('takes no more names')
    a.start()
    await results(world, [a, x])
    expect(a.view.seats.map(({ name }) => name)).toEqual(['A', 'Xan', 'Yul'])
    expect(startOf((await y.return()).result)).toBe(slot(3))
  })

  test('a holder who never returns is replaced, and everyone is asked again', async () => {
    const { world, people, visit } = await hosted(first(FOUR), { relay: true })
    const [a, b, c, d] = people
    await a.send()
    for (const guest of [b, c, d]) await visit(guest, ['never'])
    await a.do('replaceHolder', { seat: 'b' })
    expect(a.view.sent).toBe(true)
    expect(await c.return()).toMatchObject({
      sent: false,
      change: 'Someone else’s app now helps to find the time.',
    })
    await c.send()
    await d.return()
    expect((await d.send()).holders.ids).toEqual(['a', 'c'])
    await a.do('goAhead')
    expect((await results(world, [a, c, d])).map((result) => [startOf(result), result.skipped])).toEqual(
      [a, c, d].map(() => [slot(1), ['b']]),
    )
  })
})

describe('a volunteer', () => {
  async function volunteered() {
    const story = await hosted(first(['a', 'b', 'c'], [['a', 'b', 'c?']], { deadline: DEADLINE }), {
      relay: true,
    })
    const [a, b, c] = story.people
    await a.send()
    await story.visit(b)
    expect(await story.visit(c, ['never'], { hold: true })).toMatchObject({
      stay: 'volunteer',
      holders: { volunteers: ['c'] },
    })
    await b.return()
    return story
  }

  test('leaves no share anywhere, and takes part in the run', async () => {
    const { world, people } = await volunteered()
    expect(world.relay.records.filter(({ reader }) => reader)).toEqual([])
    expect(people[0].view.waitsFor).toMatchObject({ kind: 'holders', who: ['c'] })
    people[2].start()
    expect((await results(world, people)).map(startOf)).toEqual([slot(1), slot(1), slot(1)])
  })

  test('who is away when the plan goes ahead counts as unanswered', async () => {
    const { world, people } = await volunteered()
    await world.until(() => people[0].view.result, 2 * DAY)
    expect([startOf(people[0].view.result), people[0].view.result!.skipped]).toEqual([slot(0), ['c']])
  })

  test('is not possible with several meetings', async () => {
    const { people } = await gathered(planOf(['a/X', 'b/Y', 'c/Y'], [['a', 'b'], ['c']]))
    await expect(people[2].send([], { hold: true })).rejects.toThrow('several meetings')
  })
})

describe('the past is never booked', () => {
  const at = (instant: string) => {
    const world = newWorld()
    world.clock.now = Date.parse(instant)
    return { world }
  }

  test.each([
    ['2027-03-22T09:30Z', undefined, slot(1)],
    ['2027-03-22T08:30Z', 120, slot(2)],
    ['2031-01-01T00:00Z', 120, slot(0)],
  ])('at %s with a notice of %s', async (now, notice, start) => {
    const { world, people } = await gathered(planOf(['a', 'b'], undefined, { notice }), at(now))
    expect((await finished(world, people)).map(startOf)).toEqual([start, start])
  })

  test('nor when every start has passed: the plan expires, until it is given new dates', async () => {
    const { world, people } = await gathered(planOf(['a', 'b']), at('2027-03-21T00:00Z'))
    await world.pass(2 * DAY)
    expect(people.map(({ view }) => view.problem?.kind)).toEqual(['expired', 'expired'])
    await people[0].do('updatePlan', { plan: planOf(['a', 'b'], undefined, { slots: 72 }) })
    expect((await finished(world, people)).map(startOf)).toEqual([slot(16), slot(16)])
  })

  test.each([
    ['join', 'has expired', false],
    ['openInvitation', 'had a result that a guest never read', true],
  ])(
    'new dates reach apps that have stopped looking, through %s, in a plan that %s',
    async (command, _, meet) => {
      const plan = first(['a', 'b', 'c'])
      const { world, people, visit, linkOf } = await hosted(plan, { relay: true })
      const [a, b, c] = people
      await a.send()
      for (const guest of [b, c]) await visit(guest)
      if (meet) await b.return().then(() => b.quit())
      await world.pass(125 * DAY)
      const start = '2027-08-02T10:00:00.000Z'
      await a.do('updatePlan', { plan: { ...plan, meetings: [{ ...plan.meetings[0], starts: [start] }] } })
      const invitation = linkOf('c')
      for (const guest of [b, c]) {
        await guest.return()
        await guest.call(command, command === 'join' ? { target: { invitation } } : { invitation })
        expect(guest.view).toMatchObject({ phase: 'reviewing', change: expect.stringContaining('the dates') })
        await guest.send()
      }
      expect((await finished(world, [a])).map(startOf)).toEqual([start])
      expect(people.map(({ view }) => [view.problem, startOf(view.result)])).toEqual(
        people.map(() => [undefined, start]),
      )
    },
  )

  test('by the faster of two clocks, and not at all if they are far apart', async () => {
    const { world, people } = await gathered(planOf(['a', 'b']), at('2027-03-22T08:55Z'))
    people[1].skew = 60 * MINUTE
    await sendAll(people)
    await world.pass(10_000)
    expect(people[0].view.problem?.message).toBe(
      'B’s clock and yours differ by 60 minutes. Set the wrong one right.',
    )
    people[1].skew = 10 * MINUTE
    expect((await results(world, people)).map(startOf)).toEqual([slot(1), slot(1)])
  })
})

test('psyncbb still runs with everyone online, and without one who is left out', async () => {
  const plan = planOf(['a', 'b', 'c', 'd'], [['a', 'b', 'c', 'd?']], {
    protocol: 'psyncbb',
    deadline: DEADLINE,
  })
  const { world, people } = await gathered(plan)
  await people[1].do('setPreferences', preferring('never', 3))
  await sendAll(people.slice(0, 3))
  expect(people[1].view.stay).toBe('everyone')
  await world.until(() => people.every(({ view }) => view.result), 2 * DAY)
  expect(people.map(({ view }) => timesOf(view.result))).toEqual([
    [`m0 ${slot(2)}`],
    [`m0 ${slot(2)}`],
    [`m0 ${slot(2)}`],
    [],
  ])
})

test('twenty plans that wait at a relay send nothing and set no timer short of their dates', async () => {
  const world = newWorld()
  const a = world.person('a', { relay: true })
  for (let k = 0; k < 20; k++) {
    await a.call('createPlan', { plan: first(FOUR), as: 'a', announce: false, autoAdmit: true })
    await a.send()
  }
  world.wires.onSend = () => {
    throw new Error('Something was sent')
  }
  expect(world.clock.advance(Date.now() + 20 * DAY)).toBe(false)
  world.wires.onSend = (_, frame) => [frame]
})
