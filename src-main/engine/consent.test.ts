/** What a Send covers, and what happens to a result afterwards. */
import { describe, expect, test } from 'vitest'
import { DAY, formatInstant } from '../../shared/time/time.ts'
import { planOf, preferring, slot } from './testing/plans.ts'
import { finished, gathered, hosted, results, sendAll, startOf } from './testing/stories.ts'
import { kindOf, START } from './testing/world.ts'

const IDS = ['a', 'b', 'c']
const plan = (more = {}, people = IDS, meetings?) => planOf(people, meetings, { holders: 'first', ...more })

/** A and B hold, and C has answered and gone. The plan waits for B. */
async function waiting(source = plan(), costs: (number | 'never')[] = ['never']) {
  const story = await hosted(source, { relay: true })
  const [a, b, c] = story.people
  await a.send()
  await story.visit(b)
  await story.visit(c, costs)
  return story
}

async function agreed(source = plan()) {
  const story = await waiting(source)
  await story.people[1].return()
  await results(story.world, story.people.slice(0, 2))
  return story
}

describe('a Send', () => {
  const withMeeting = (change) => ({ ...plan(), meetings: [{ ...plan().meetings[0], ...change }] })

  test.each([
    ['a title', plan({ title: 'Another' })],
    [
      'a place, a link and a note',
      withMeeting({ title: 'Talk', location: 'Room 1', url: 'https://example.org/', notes: 'Hello' }),
    ],
    ['a deadline', plan({ deadline: formatInstant(START + 9 * DAY) })],
  ])('stays good when %s changes', async (_, changed) => {
    const { world, people } = await waiting()
    const [a, b] = people
    await a.do('updatePlan', { plan: changed })
    b.start()
    expect((await results(world, [a, b])).map(startOf)).toEqual([slot(1), slot(1)])
  })

  test.each([
    [plan({ slots: 5 }), 'the dates'],
    [withMeeting({ minutes: 30 }), 'length'],
    [plan({}, IDS, [['a', 'b?', 'c']]), 'who attends'],
    [plan({}, ['a', 'b/Other', 'c']), 'name or organization'],
    [plan({ ifNone: 'nearest' }), 'how the time is chosen'],
    [plan({}, IDS, [IDS, ['a', 'b']]), 'added or removed a meeting'],
    [plan({ holders: ['a', 'c'] }), 'Someone else’s app'],
    [plan(), 'reopened'],
  ])('must be given again after another change, and says what it was: %#', async (changed, words) => {
    const { world, people } = await waiting()
    const [a, b, c] = people
    await a.do('updatePlan', { plan: changed })
    await b.return()
    await sendAll([a, b])
    await world.pass(DAY)
    expect([a.view.runs, a.view.waitsFor?.who, a.view.seats[2].lapsed]).toEqual([0, ['c'], true])
    expect(await c.return()).toMatchObject({ phase: 'reviewing', change: expect.stringContaining(words) })
    expect((await finished(world, [c]))[0].status).toBe('scheduled')
  })

  test('stays good when someone joins, changes their answers, or is dropped', async () => {
    const { world, people, visit } = await waiting()
    const [a, b] = people
    await a.do('updatePlan', { plan: plan({}, [...IDS, 'd', 'e']) })
    const d = world.person('d')
    await visit(d, [0, 0, 'never'])
    await d.return()
    await d.do('setPreferences', preferring(0, 'never'))
    expect([d.view.phase, a.view.seats[3].lapsed]).toEqual(['gathering', true])
    await d.send()
    await a.do('updatePlan', { plan: plan({}, [...IDS, 'd']) })
    b.start()
    expect((await results(world, [a, b, d])).map(startOf)).toEqual([slot(2), slot(2), slot(2)])
  })

  test('is for what was on view, and nothing else', async () => {
    const { people } = await gathered(plan())
    const [a, b] = people
    const stale = b.view.terms
    await a.do('updatePlan', { plan: plan({ slots: 6 }) })
    await expect(b.do('accept', { terms: stale })).rejects.toThrow('just changed')
  })

  test('to an open plan is refused if an observer has been added since the view', async () => {
    const open = plan({ open: true }, IDS, [['b', 'c']])
    const [a, b] = (await gathered(open)).people
    const stale = b.view.terms
    await a.do('updatePlan', { plan: { ...open, meetings: [{ ...open.meetings[0], observers: ['a'] }] } })
    await expect(b.do('accept', { terms: stale })).rejects.toThrow('just changed')
  })

  test.each([
    ['alone', ['a', 'd']],
    ['as another guest goes with their meeting', undefined],
  ])('is not used in its owner’s absence once a new observer comes, %s', async (_, third) => {
    const meetings = [
      ['a', 'b'],
      ['b', 'c'],
    ]
    const { world, people } = await waiting(
      plan({ holders: ['a', 'b'] }, [...IDS, 'd'], [...meetings, ['a', 'd']]),
    )
    const [a, b, c, d] = people
    const changed = third
      ? plan({ holders: ['a', 'b'] }, [...IDS, 'd', 'x'], [...meetings, third])
      : plan({ holders: ['a', 'b'] }, [...IDS, 'x'], meetings)
    Object.assign(changed.meetings[1], { observers: ['x'] })
    await a.do('updatePlan', { plan: changed })
    const comers = [...(third ? [d] : []), world.person('x')]
    for (const guest of comers) await guest.join(a.view.hosting!.invitation)
    await b.return()
    await sendAll([...comers, a, b])
    await world.pass(DAY)
    expect([b.view.runs, b.view.waitsFor?.who]).toEqual([0, ['c']])
    expect((await c.return()).change).toBe('Someone else would now be told your times.')
  })

  test.each([
    ['a named holder', plan({ holders: ['a', 'b'] })],
    ['the first to answer', plan()],
    ['a party to P-SyncBB', planOf(IDS, [IDS], { protocol: 'psyncbb' })],
  ])('is taken though %s has come since the view', async (_, source) => {
    const { world, people, linkOf } = await hosted(source, { relay: true })
    const [a, b, c] = people
    const seen = a.view.terms
    await b.join(linkOf('b'))
    await b.send()
    expect(a.view.terms).not.toBe(seen)
    await a.do('accept', { terms: seen })
    await c.join(linkOf('c'))
    await c.send()
    expect((await results(world, people)).map(startOf)).toEqual([slot(0), slot(0), slot(0)])
  })

  test('is refused if the holder on view has been replaced', async () => {
    const { world, people, linkOf } = await hosted(plan({ holders: ['a', 'b'] }), { relay: true })
    const [a, b, c] = people
    await b.join(linkOf('b'))
    await c.join(linkOf('c'))
    const seen = c.view.terms
    await a.do('removeParticipant', { seat: 'b' })
    await world.person('x').join(a.view.hosting!.invitation, { as: 'b' })
    await expect(c.do('accept', { terms: seen })).rejects.toThrow('just changed')
  })

  test('is refused if one was shown as a holder, and another has taken that place', async () => {
    const [, b, c] = (await gathered(plan())).people
    const { terms, holders } = c.view
    await b.send()
    expect([holders.ids, c.view.holders.ids]).toEqual([
      ['a', 'c'],
      ['a', 'b'],
    ])
    await expect(c.do('accept', { terms })).rejects.toThrow('just changed')
  })

  test('covers three results, as everyone can see, and then its owner is asked', async () => {
    const { world, people } = await agreed()
    const [a, b, c] = people
    for (const uses of [2, 3]) {
      await a.do('runAgain')
      await world.until(() => a.view.result && a.view.uses === uses)
    }
    await a.do('runAgain')
    await sendAll([a, b])
    await world.pass(DAY)
    expect([a.view.waitsFor?.who, startOf(a.view.earlier)]).toEqual([['c'], slot(1)])
    expect(await c.return()).toMatchObject({ uses: 3, runs: 3, change: expect.stringContaining('3 results') })
    await finished(world, [c])
    expect([c.view.uses, c.view.runs]).toEqual([1, 4])
  })

  test('covers five searches that are cut short', async () => {
    const { world, people } = await gathered(planOf(IDS, [IDS], { protocol: 'psyncbb' }))
    world.wires.onReceive = (end, frame) =>
      kindOf(frame) === 'data' && end.node === people[2].node && end.close()
    await sendAll(people)
    await world.until(() => people[0].view.phase === 'reviewing')
    await world.pass(DAY)
    expect([people[0].view.runs, people[0].view.change]).toEqual([5, expect.stringContaining('5 searches')])
  })
})

test('safety words cover the plan, the organiser and the holders', async () => {
  const { world, people, linkOf } = await hosted(plan(), { relay: true })
  const [a, b, c] = people
  await b.join(linkOf('b'))
  expect(a.view.safetyWords).toBeUndefined()
  const words = (await b.send()).safetyWords
  await c.join(linkOf('c'))
  expect([words?.length, a.view.safetyWords, c.view.safetyWords]).toEqual([12, words, words])
  await a.do('removeParticipant', { seat: 'b' })
  const other = world.person('x')
  await other.join(a.view.hosting!.invitation, { as: 'b' })
  expect((await other.send()).safetyWords).toEqual(c.view.safetyWords)
  expect(c.view.safetyWords).not.toEqual(words)
})

describe('after a result', () => {
  const entry = async (person) => {
    const { text } = await person.do('exportCalendar')
    return ['UID', 'SEQUENCE', 'DTSTART'].map((name) => new RegExp(`^${name}:(.*)`, 'm').exec(text)![1])
  }

  test('a new title leaves it on show, and nobody but the organiser can call another run', async () => {
    const { world, people } = await agreed()
    const [a, b] = people
    const source = a.view.hosting!.source
    await a.do('updatePlan', { plan: { ...source, meetings: [{ ...source.meetings[0], title: 'Signing' }] } })
    expect(b.view.result!.meetings).toMatchObject([{ title: 'Signing', start: Date.parse(slot(1)) }])
    await expect(b.do('setPreferences', preferring(0, 'never'))).rejects.toThrow('times are agreed')
    await expect(b.do('runAgain')).rejects.toThrow('Only the organiser')
    await world.pass(DAY)
    expect(b.view.runs).toBe(1)
  })

  test('one who can no longer make it says so, and one click moves the same calendar entry', async () => {
    const { world, people } = await agreed()
    const [a, b, c] = people
    await c.return()
    const before = await entry(c)
    await c.do('withdraw', { meeting: 'm0' })
    await c.quit()
    expect([a.view.seats[2].withdrawn, b.view.seats[2].withdrawn, startOf(a.view.result)]).toEqual([
      true,
      false,
      slot(1),
    ])
    await a.do('runAgain')
    await world.until(() => a.view.result)
    await c.return()
    expect(await entry(c)).toEqual([before[0], String(Number(before[1]) + 1), '20270322T110000Z'])
    expect([await entry(a), a.view.seats[2].withdrawn]).toEqual([await entry(c), false])
  })

  test('a rerun that finds nothing keeps the agreed time on show, also for one who missed both', async () => {
    const { world, people } = await agreed(plan({ slots: 2 }))
    const [a, b, c] = people
    await b.do('withdraw', { meeting: 'm0' })
    await a.do('runAgain')
    await world.until(() => a.view.result)
    for (const view of [a.view, await c.return()])
      expect([view.result!.status, startOf(view.earlier)]).toEqual(['no-solution', slot(1)])
  })

  test('a cancellation takes it away, and erases the keys', async () => {
    const { people } = await agreed()
    const [a, b, c] = people
    await a.do('leave')
    await a.quit()
    expect(await c.return()).toMatchObject({
      result: undefined,
      earlier: undefined,
      problem: { message: 'A cancelled the plan.' },
    })
    expect([a, b, c].map(({ state }) => state.keys.private)).toEqual([undefined, undefined, undefined])
  })

  test('keys are erased when its dates have passed, and the times stay', async () => {
    const { world, people } = await agreed()
    await world.pass(90 * DAY)
    expect([people[1].state.keys.private, startOf(people[1].view.result)]).toEqual([undefined, slot(1)])
    expect(world.wires.ends.filter(({ closed }) => !closed)).toEqual([])
  })

  test('a guest who leaves is named, and the times stand', async () => {
    const { people } = await agreed()
    const [a, b, c] = people
    await c.return()
    await c.do('leave')
    expect([a.view.problem?.message, a.view.seats[2].joined, a.view.phase, b.view.phase]).toEqual([
      'C left the plan.',
      false,
      'done',
      'done',
    ])
  })

  test('a guest who deletes it and joins again voids nobody’s', async () => {
    const { people, linkOf } = await agreed()
    const [a, b, c] = people
    await c.return()
    await c.do('deletePlan')
    await c.join(linkOf('c'))
    expect([a.view.phase, b.view.phase, c.view.warnings]).toEqual([
      'done',
      'done',
      [expect.stringContaining('plan again')],
    ])
  })
})

describe('when no time suits everyone', () => {
  test('one relaxes an answer, and the holders run again with nobody else', async () => {
    const { world, people } = await waiting(plan({ slots: 2 }), ['never', 'never'])
    const [a, b, c] = people
    await b.return()
    expect((await c.return()).result?.status).toBe('no-solution')
    await c.send(['never', 6])
    await world.until(() => people.every(({ view }) => view.result?.status === 'scheduled'))
    expect([startOf(a.view.result), a.view.uses, c.view.uses]).toEqual([slot(1), 2, 1])
  })

  const slots = plan({ ifNone: 'nearest' }, IDS, [
    ['a', 'b'],
    ['a', 'c'],
  ])
  const NEVER = new Array(4).fill('never')

  test('only the one who clashes is told so, and can make it after all', async () => {
    const { world, people } = await waiting(slots, NEVER)
    const [a, b, c] = people
    await b.return()
    await c.return()
    const flags = ({ view }) =>
      view.result.nearest.map(({ id, suitsAll, clash }) => [id, suitsAll, clash]).sort()
    await results(world, people)
    expect(people.map(flags)).toEqual([
      [
        ['m0', true, false],
        ['m1', false, false],
      ],
      [['m0', true, false]],
      [['m1', false, true]],
    ])
    await expect(b.do('relent')).rejects.toThrow('No proposed time clashes')
    const [{ start }] = c.view.result!.nearest!
    await c.do('relent')
    await world.until(() => people.every(({ view }) => view.result?.status === 'scheduled'))
    expect([c.view.result!.meetings[0].start, a.view.result!.meetings.length]).toEqual([start, 2])
  })

  test('the organiser can confirm the meetings that work', async () => {
    const { world, people } = await waiting(slots, NEVER)
    const [a, b, c] = people
    await b.return()
    await c.return()
    const [{ start }] = (await results(world, people))[1].nearest!
    await expect(b.do('exportCalendar')).rejects.toThrow('no agreed times')
    await a.do('confirmNearest')
    expect(people.map(({ view }) => view.result)).toMatchObject([
      { status: 'scheduled', meetings: [{ id: 'm0', start }], dropped: ['m1'] },
      { status: 'scheduled', meetings: [{ id: 'm0', start }] },
      { status: 'scheduled', meetings: [], dropped: ['m1'] },
    ])
  })
})
