/** What becomes of a result when people come, go and tidy up. */
import { expect, test } from 'vitest'
import { acceptAll, finished, gathered, joining, kindOf, planOf, slot, World } from './testing/world.ts'

const IDS = ['a', 'b', 'c']

async function meeting() {
  const world = new World()
  return { world, people: await gathered(world, planOf(IDS)) }
}

test('a newcomer can take a seat in a plan that has had a result', async () => {
  const { world, people } = await meeting()
  const [a, b] = people
  await finished(world, people)
  await a.do('removeParticipant', { seat: 'c' })
  const newcomer = world.person('x')
  await newcomer.call('join', joining(a, 'c'))
  await world.until(() => b.view.phase === 'reviewing')
  expect((await finished(world, [a, b, newcomer])).map(({ status }) => status)).toEqual(
    IDS.map(() => 'scheduled'),
  )
})

test('one who was removed is not admitted unasked, however they come back', async () => {
  const { people } = await meeting()
  const [a, , c] = people
  await a.do('removeParticipant', { seat: 'c' })
  await c.call('join', joining(a, 'c'))
  await c.do('leave')
  await c.call('join', joining(a, 'c'))
  expect([c.view.phase, a.view.hosting!.requests.length]).toEqual(['knocking', 1])
})

test('a write that fails at the decision does not lose the result', async () => {
  const { world, people } = await meeting()
  let failures = 0
  world.onSave = (person, record, when) => {
    if (person === people[1] && record.decided && when === 'before' && failures++ === 0)
      throw new Error('Could not save')
  }
  const results = await finished(world, people)
  expect([failures > 1, results[1].meetings]).toEqual([true, results[0].meetings])
})

test('a guest who deletes agreed times and joins again voids nobody’s', async () => {
  const { world, people } = await meeting()
  const [a, b, c] = people
  await finished(world, people)
  await c.do('deletePlan')
  await c.call('join', joining(a, 'c'))
  expect([a.view.phase, b.view.phase, c.view.problem?.message]).toEqual([
    'done',
    'done',
    expect.stringContaining('plan again'),
  ])
})

test('a guest who leaves agreed times is named, and the times stand', async () => {
  const { world, people } = await meeting()
  const [a, b, c] = people
  await finished(world, people)
  await c.do('leave')
  expect([a.view.problem?.message, a.view.seats[2].joined, a.view.phase, b.view.phase]).toEqual([
    'C left the plan.',
    false,
    'done',
    'done',
  ])
})

test('the organiser cannot tidy away a result that someone has yet to get', async () => {
  const { world, people } = await meeting()
  const [a, , c] = people
  world.wires.onReceive = (end, frame) =>
    kindOf(frame) === 'decided' && end.node === c.node && c.node.alive && c.kill()
  await acceptAll(people)
  await world.until(() => a.view.result && a.view.seats[1].informed)
  await expect(a.do('deletePlan')).rejects.toThrow('C may not have the result yet')
  world.wires.onReceive = () => {}
  c.start()
  await world.until(() => a.view.seats[2].informed)
  await a.do('deletePlan')
  expect([a.disk.names(), c.view.phase]).toEqual([[], 'done'])
})

test('a rejoin voids acceptances even if the organiser dials first', async () => {
  const { world, people } = await meeting()
  const [a, b] = people
  await acceptAll([a, b])
  b.kill()
  b.disk.remove(`plan-${a.view.id}`)
  world.wires.onSend = (end, frame) => (end.node.id === b.peer && kindOf(frame) === 'hello' ? [] : [frame])
  b.start()
  await b.call('join', joining(a, 'b'))
  await world.pass(10_000)
  expect(b.view.phase).toBe('knocking')
  world.wires.onSend = (_, frame) => [frame]
  await world.until(() => b.view.phase === 'reviewing')
  expect(a.view.phase).toBe('reviewing')
})

test('a run that was cut short is not tried again on a time that another plan took meanwhile', async () => {
  const { world, people } = await meeting()
  const [a] = people
  const { id } = a.view
  const held = new Set()
  world.wires.onSend = (end, frame) => {
    if (kindOf(frame) === 'data' && a.views.size === 1) held.add(end)
    return held.has(end) && kindOf(frame) === 'data' ? [] : [frame]
  }
  await acceptAll(people)
  const [other] = await finished(world, await gathered(world, planOf(IDS), people))
  expect([other.meetings[0].start, a.views.get(id)!.phase]).toEqual([Date.parse(slot(0)), 'solving'])
  for (const end of held) end.close()
  await world.until(() => a.views.get(id)!.phase === 'reviewing')
  expect([a.views.get(id)!.change, a.views.get(id)!.runs]).toEqual([expect.stringContaining('now taken'), 1])
})
