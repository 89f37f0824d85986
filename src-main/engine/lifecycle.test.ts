/** A plan's life among honest people. */
import { rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { scratch } from '../../test/tacit.ts'
import { Mailbox } from '../solver/mailbox.ts'
import {
  acceptAll,
  finished,
  gathered,
  joining,
  kindOf,
  planOf,
  preferring,
  slot,
  World,
} from './testing/world.ts'

const IDS = ['a', 'b', 'c']
const startOf = (result) => new Date(result.meetings[0].start).toISOString()
const calendar = (k, title = 'Dentist') => {
  const time = (n) => slot(n).replace(/[-:]|\.000/g, '')
  return `BEGIN:VCALENDAR\nVERSION:2.0\nBEGIN:VEVENT\nUID:1\nSUMMARY:${title}\nDTSTART:${time(k)}\nDTEND:${time(k + 1)}\nEND:VEVENT\nEND:VCALENDAR\n`
}

describe('admission', () => {
  async function knocked() {
    const world = new World()
    const [host, guest, rival] = ['a', 'b', 'x'].map((id) => world.person(id))
    await host.call('createPlan', { plan: planOf(IDS), as: 'a', announce: false, autoAdmit: false })
    await guest.call('setProfile', { name: 'Bea', organization: 'Beta' })
    for (const person of [guest, rival]) await person.call('join', joining(host, 'b'))
    return { world, host, guest, rival }
  }

  test('nobody sees the plan until the organiser admits them, and a seat is taken once', async () => {
    const { host, guest, rival } = await knocked()
    expect([guest.view.phase, guest.view.plan]).toEqual(['knocking', undefined])
    expect(host.view.hosting!.requests[0]).toEqual({
      peer: guest.peer,
      seat: 'b',
      name: 'Bea',
      organization: 'Beta',
      invited: true,
    })
    await host.do('admit', { peer: guest.peer })
    expect([guest.view.phase, guest.view.plan?.title]).toEqual(['gathering', 'Plan'])
    expect([rival.view.phase, rival.view.plan, rival.view.problem?.kind]).toEqual([
      'closed',
      undefined,
      'refused',
    ])
    await expect(host.do('admit', { peer: rival.peer })).rejects.toThrow('no longer open')
    await expect(rival.call('join', joining(host, 'b'))).rejects.toThrow('no free seat "b". Free seats: c')
    await expect(guest.accept()).rejects.toThrow('Not everyone has joined')
  })

  test('a request outlasts both sides quitting', async () => {
    const { world, host, guest, rival } = await knocked()
    for (const person of [guest, rival, host]) person.kill()
    await world.pass(1000)
    host.start()
    await host.do('refuse', { peer: rival.peer })
    await host.do('admit', { peer: guest.peer })
    guest.start()
    rival.start()
    await world.until(() => guest.view.phase === 'gathering' && rival.view.phase === 'closed')
    expect(rival.view.problem?.message).toBe('A did not admit you.')
  })
})

test('people accept at different times, and the run starts when the last is back', async () => {
  const world = new World()
  const people = await gathered(world, planOf(IDS))
  const [, b, c] = people
  await b.do('setPreferences', preferring('never', 3))
  await acceptAll(people.slice(0, 2))
  b.kill()
  await c.accept()
  await world.pass(30_000)
  expect([c.view.phase, c.view.runs]).toEqual(['waiting', 0])
  expect(c.view.seats[1]).toMatchObject({ accepted: true, online: false, attempts: [{ outcome: 'refused' }] })
  b.start()
  await world.until(() => people.every(({ view }) => view.result))
  expect(people.map(({ view }) => [startOf(view.result), view.runs])).toEqual(people.map(() => [slot(2), 1]))
})

describe('after acceptance', () => {
  async function nearlyAccepted() {
    const world = new World()
    const people = await gathered(world, planOf(IDS))
    await acceptAll(people.slice(0, 2))
    return { world, people }
  }

  test('changed answers need everyone again, and stale terms cannot be accepted', async () => {
    const { world, people } = await nearlyAccepted()
    const [a, b, c] = people
    const [stale, words] = [c.view.terms, c.view.safetyWords]
    await b.do('setPreferences', preferring('never'))
    expect(people.map(({ view }) => view.phase)).toEqual(['reviewing', 'reviewing', 'reviewing'])
    expect([a.view.change, a.view.safetyWords]).toEqual(['B changed their answers.', words])
    await expect(c.do('accept', { terms: stale })).rejects.toThrow('just changed')
    expect((await finished(world, people)).map(startOf)).toEqual([slot(1), slot(1), slot(1)])
  })

  test('answers changed before accepting, or saved unchanged, disturb nobody', async () => {
    const { people } = await nearlyAccepted()
    const [a, b, c] = people
    await c.do('setPreferences', preferring(1))
    await b.do('setPreferences', { preferences: b.view.preferences })
    expect([a.view.phase, b.view.phase]).toEqual(['waiting', 'waiting'])
  })

  test('a changed plan needs everyone again, under new safety words', async () => {
    const { people } = await nearlyAccepted()
    const [a, b] = people
    const words = b.view.safetyWords
    await a.do('updatePlan', { plan: planOf(IDS, [IDS], { slots: 6 }) })
    expect([b.view.phase, b.view.change]).toEqual(['reviewing', 'The organiser changed the plan.'])
    expect(b.view.safetyWords).toEqual(a.view.safetyWords)
    expect(b.view.safetyWords).not.toEqual(words)
  })

  test('a removed participant is out, with their invitation, and a replacement takes the seat', async () => {
    const { world, people } = await nearlyAccepted()
    const [a, b, c] = people
    const [old, words] = [joining(a, 'c'), b.view.safetyWords]
    await a.do('removeParticipant', { seat: 'c' })
    expect([c.view.problem?.kind, b.view.phase]).toEqual(['removed', 'gathering'])
    await expect(c.call('join', old)).rejects.toThrow('does not know this invitation')
    const other = world.person('x')
    await other.call('join', joining(a, 'c'))
    expect([b.view.phase, b.view.change]).toEqual(['reviewing', 'The roster changed: C.'])
    expect(b.view.safetyWords).not.toEqual(words)
    expect((await finished(world, [a, b, other])).map(startOf)).toEqual([slot(0), slot(0), slot(0)])
  })

  test('one who leaves is named, and a cancellation reaches one who was away', async () => {
    const { world, people } = await nearlyAccepted()
    const [a, b, c] = people
    await c.do('leave')
    expect([a.view.phase, a.view.problem?.message]).toEqual(['gathering', 'C left the plan.'])
    b.kill()
    await a.do('leave')
    b.start()
    await world.until(() => b.view.phase === 'closed')
    expect(b.view.problem?.message).toBe('A cancelled the plan.')
  })

  test('deleting a plan and joining again does not bring new answers under an old acceptance', async () => {
    const { world, people } = await nearlyAccepted()
    const [a, b] = people
    world.wires.isCut = () => true
    await b.do('deletePlan')
    for (const end of world.wires.ends) end.flight.length = 0
    world.wires.isCut = () => false
    expect(b.disk.names()).toEqual([])
    await b.call('join', joining(a, 'b'))
    expect([a.view.phase, b.view.phase]).toEqual(['reviewing', 'reviewing'])
  })

  test('runs that keep being cut short use up the acceptance', async () => {
    const { world, people } = await nearlyAccepted()
    world.wires.onReceive = (end, frame) =>
      kindOf(frame) === 'data' && end.node === people[2].node && end.close()
    await people[2].accept()
    await world.until(() => people[0].view.phase === 'reviewing')
    expect([people[0].view.runs, people[0].view.change]).toEqual([
      5,
      expect.stringContaining('5 runs in a row'),
    ])
  })
})

test('with no solution, one relaxes an answer and all run again with what they had entered', async () => {
  const world = new World()
  const people = await gathered(world, planOf(IDS, [IDS], { slots: 2 }))
  await people[1].do('setPreferences', preferring('never', 0))
  await people[2].do('setPreferences', preferring(0, 'never'))
  expect((await finished(world, people)).map(({ status }) => status)).toEqual(IDS.map(() => 'no-solution'))
  await people[2].do('setPreferences', preferring(0, 6))
  await world.until(() => people.every(({ view }) => view.phase === 'reviewing'))
  expect((await finished(world, people)).map(startOf)).toEqual(IDS.map(() => slot(1)))
  expect(people.map(({ view }) => view.runs)).toEqual([2, 2, 2])
})

test('agreed times are final until the organiser plans again, and keep their UID then', async () => {
  const world = new World()
  const people = await gathered(world, planOf(IDS))
  const [a, b, c] = people
  await finished(world, people)
  const entry = async (person) => {
    const { text } = await person.do('exportCalendar')
    return ['UID', 'SEQUENCE', 'DTSTART'].map((name) => new RegExp(`^${name}:(.*)`, 'm').exec(text)![1])
  }
  const first = await entry(a)
  expect(await entry(c)).toEqual(first)
  await expect(b.do('setPreferences', preferring('never'))).rejects.toThrow('times are agreed')

  await a.do('updatePlan', { plan: a.view.hosting!.source })
  expect([b.view.phase, startOf(b.view.earlier)]).toEqual(['reviewing', slot(0)])
  await b.do('setPreferences', preferring('never'))
  await finished(world, people)
  expect(await entry(c)).toEqual([first[0], String(Number(first[1]) + 1), '20270322T100000Z'])

  await a.do('deletePlan')
  await world.pass(70_000)
  expect([b.view.phase, startOf(b.view.result)]).toEqual(['done', slot(1)])
})

test('one who missed the decision gets it from another guest while the organiser is away', async () => {
  const world = new World()
  const people = await gathered(world, planOf(IDS))
  const [a, b, c] = people
  world.wires.onReceive = (end, frame) =>
    kindOf(frame) === 'decided' && end.node === c.node && c.node.alive && c.kill()
  await acceptAll(people)
  await world.until(() => b.view.result && !c.node.alive)
  world.wires.onReceive = () => {}
  expect([c.record.decided, c.view.result]).toEqual([undefined, undefined])
  a.kill()
  c.start()
  await world.until(() => c.view.result)
  expect(c.view.result!.meetings).toEqual(b.view.result!.meetings)
})

test('a time agreed in one plan is busy in the next, even in one accepted earlier', async () => {
  const world = new World()
  const people = await gathered(world, planOf(IDS))
  const [a] = people
  const { id, terms } = a.view
  await a.accept()
  await finished(world, await gathered(world, planOf(IDS, [IDS], { title: 'Other' }), people))
  expect(a.views.get(id)).toMatchObject({
    phase: 'reviewing',
    change: expect.stringContaining('taken by “Other”'),
  })
  const hour = [Date.parse(slot(0)), Date.parse(slot(1))]
  expect(await a.call('availability', { id })).toMatchObject({ agreed: [hour], busy: [hour] })
  for (const person of people) await person.call('accept', { id, terms: person.views.get(id)!.terms })
  await world.until(() => a.views.get(id)!.result)
  expect(startOf(a.views.get(id)!.result)).toBe(slot(1))
  expect(a.views.get(id)!.terms).not.toBe(terms)
})

describe('calendars', () => {
  test('are frozen at acceptance, and one that has gone blocks acceptance', async () => {
    const path = join(scratch(), 'work.ics')
    const world = new World()
    const people = await gathered(world, planOf(IDS))
    const [a, b, c] = people
    writeFileSync(path, calendar(0))
    await b.call('addCalendar', { name: 'Work', path })
    rmSync(path)
    expect((await b.do('availability')).warnings).toEqual([expect.stringContaining('work.ics')])
    await expect(b.accept()).rejects.toThrow('work.ics')
    writeFileSync(path, calendar(0))
    await b.accept()
    writeFileSync(path, calendar(1))
    b.kill()
    b.start()
    expect((await finished(world, [a, c])).map(startOf)).toEqual([slot(1), slot(1)])
  })

  test('that have changed count as changed answers when the preferences are given again', async () => {
    const path = join(scratch(), 'work.ics')
    const world = new World()
    const [a, b] = await gathered(world, planOf(IDS))
    const given = { preferences: { version: 1, calendars: [path] } }
    writeFileSync(path, calendar(0))
    await b.do('setPreferences', given)
    await acceptAll([a, b])
    await b.do('setPreferences', given)
    expect(a.view.phase).toBe('waiting')
    writeFileSync(path, calendar(1))
    await b.do('setPreferences', given)
    expect([a.view.change, b.view.phase]).toEqual(['B changed their answers.', 'reviewing'])
    await a.accept()
    await a.call('addCalendar', { name: 'Work', path })
    expect([a.view.phase, a.view.change]).toEqual(['reviewing', 'Your calendars changed.'])
  })

  test('are copied without their titles', async () => {
    const world = new World()
    const [a] = await gathered(world, planOf(IDS))
    await a.call('addCalendar', { name: 'Work', base64: btoa(calendar(0, 'Oncologist')) })
    expect((await a.do('availability')).busy).toEqual([[Date.parse(slot(0)), Date.parse(slot(1))]])
    const stored = () =>
      JSON.stringify(a.disk.names().map((name) => a.disk.read(name, { parse: (data) => data })))
    expect(stored()).toContain('20270322T090000Z')
    expect(stored()).not.toContain('Oncologist')
    await expect(a.call('addCalendar', { name: 'notes.txt', base64: btoa('hello') })).rejects.toThrow(
      'notes.txt',
    )
    await a.call('removeCalendar', { calendar: (await a.call('snapshot')).home.calendars[0].id })
    expect(stored()).not.toContain('20270322T090000Z')
  })
})

test('a cost toward a meeting that the plan no longer has is left out with a warning', async () => {
  const world = new World()
  const [a, b] = await gathered(world, planOf(IDS, [IDS, ['c']]))
  await b.do('setPreferences', {
    preferences: { version: 1, pairs: [{ meetings: ['m0', 'm1'], avoid: 'near', cost: 'never' }] },
  })
  await a.do('updatePlan', { plan: planOf(IDS) })
  expect((await b.do('availability')).warnings).toEqual([expect.stringContaining('"m0" and "m1"')])
})

test('a full disk ends the run, and the others are not told why', async () => {
  const world = new World()
  const people = await gathered(world, planOf(IDS))
  world.onSave = (person, record) => {
    if (person === people[1] && record.prepared) throw new Error('Could not save /secret/path')
  }
  await acceptAll(people)
  await world.until(() => people.every(({ view }) => view.problem && view.phase === 'reviewing'))
  expect(people[1].view.problem!.message).toContain('/secret/path')
  expect(people[0].view.problem!.message).toBe('B’s app ended the run: It met an error of its own.')
})

test.each([
  ['psyncbb', [['a', 'b', 'c', 'd']], []],
  ['sealed', [['a', 'd'], ['b'], ['c', 'd']], ['a', 'b', 'c']],
  ['sealed', [['a', 'b', 'c', 'd']], ['a', 'b', 'c', 'd']],
])('under %s with %j, the count of rounds reaches only %j', async (protocol, meetings, audience) => {
  const world = new World()
  const people = await gathered(world, planOf(['a', 'b', 'c', 'd'], meetings, { protocol }))
  const deliver = vi.spyOn(Mailbox.prototype, 'deliver')
  onTestFinished(() => deliver.mockRestore())
  await finished(world, people)
  const told = deliver.mock.contexts
    .filter((_, call) => deliver.mock.calls[call][2] > 0)
    .map(({ self }) => people[self].id)
  expect([...new Set(told)].sort()).toEqual(audience)
})
