/** What a guest, a volunteer or a link holder writes must not reach further than their own answer. */
import { expect, test } from 'vitest'
import { DAY, formatInstant } from '../../shared/time/time.ts'
import { shareAnswers } from '../compute/index.ts'
import { hash, newToken } from '../session/records/digest.ts'
import { contextOf } from '../session/records/envelope.ts'
import { seal } from '../session/records/hpke.ts'
import { stateSchema } from '../session/model/state.ts'
import { post, written } from './testing/cheats.ts'
import { planOf, preferring, slot } from './testing/plans.ts'
import { finished, gathered, results, sendAll, startOf } from './testing/stories.ts'
import { kindOf, START } from './testing/world.ts'

const PLAN = planOf(['a', 'b', 'c', 'd'], [['a', 'b', 'c?', 'd?']], {
  holders: ['a', 'b'],
  deadline: formatInstant(START + DAY),
})
const itemOf = (person, kind) => person.session.look().situation.contents.of(person.peer, kind)

/** C cannot make the first hour, and has gone. D has volunteered, and then says this in its status. */
async function withVolunteerSaying(status) {
  const story = await gathered(PLAN, { relay: true })
  const [a, b, c, d] = story.people
  await c.send(['never'])
  await d.send([], { hold: true })
  d.session.settle = () => {}
  await post(story.world, d, written(d, { ...itemOf(d, 'status').entry, ...status(c) }))
  await c.quit()
  return { ...story, a, b, d }
}

const useBy = (person, use) => ({ uses: [{ peer: person.peer, send: person.state.sends[0].id, ...use }] })

test.each([
  ['that another’s share is unreadable', (c) => ({ unreadable: [itemOf(c, 'answer').id] })],
  ['that another’s Send is used up', (c) => useBy(c, { runs: 3, results: 3 })],
  ['a count that would overflow', (c) => useBy(c, { runs: 2 ** 48, results: 0 })],
])('a volunteer who reports %s is not believed', async (_, status) => {
  const { world, a, b, d } = await withVolunteerSaying(status)
  d.kill()
  await sendAll([a, b])
  await world.until(() => a.view.result, 2 * DAY)
  expect([startOf(a.view.result), a.view.result!.skipped, stateSchema.safeParse(a.state).error]).toEqual([
    slot(1),
    ['d'],
    undefined,
  ])
})

test('a volunteer who reports a run freezes nothing', async () => {
  const { a } = await withVolunteerSaying(() => ({ running: newToken() }))
  expect((await a.send()).phase).toBe('waiting')
  await a.do('removeParticipant', { seat: 'd' })
})

test('an answer cannot be shown to one holder and kept from the other', async () => {
  const { world, people } = await gathered(PLAN, { relay: true })
  const [a, b, c, d] = people
  await sendAll([c, d])
  d.session.settle = () => {}
  await post(world, d, written(d, itemOf(d, 'answer').entry, { reader: a.peer }))
  expect((await finished(world, [a, b])).map(startOf)).toEqual([slot(0), slot(0)])
})

test('a guest cannot put an honest holder into a dispute', async () => {
  const { world, people } = await gathered(PLAN, { relay: true })
  const [a, b, c, d] = people
  await sendAll([c, d])
  const { scope, send } = itemOf(c, 'answer').entry.sent
  const counted = [c, a].map(({ id, peer }) => ({ id, peer, send, edition: 0, record: '' }))
  const call = {
    run: newToken(),
    number: 1,
    at: START,
    notice: 0,
    since: 0,
    scope: scope.method,
    answers: scope.method,
    counted,
    runners: ['c', 'a'],
    skipped: [],
    meetings: [{ id: 'm0', times: scope.method }],
  }
  await post(
    world,
    c,
    written(c, {
      kind: 'verdict',
      call,
      finished: true,
      solveMs: 0,
      commitments: [],
      common: {},
      sealedOpenings: [],
    }),
  )
  // B's part is held up.
  world.wires.onSend = (end, frame) =>
    end.node === b.node && b.state.prepared && kindOf(frame) === 'record' ? [] : [frame]
  await sendAll([a, b])
  await world.until(() => a.state.prepared)
  await world.pass(1_000)
  expect(a.view.problem).toBeUndefined()
})

test('a fault that the organiser reports does not name a hidden guest to the others', async () => {
  const plan = planOf(['a', 'bellamy', 'corwin'], undefined, { holders: ['a', 'bellamy'], hideGuests: true })
  const { world, people } = await gathered(plan, { relay: true })
  const [a, b, c] = people
  world.wires.onSend = (end, frame) =>
    end.node === b.node && kindOf(frame) === 'ready' ? [frame, frame] : [frame]
  await sendAll(people)
  await world.until(() => c.view.problem)
  expect([a, c].map(({ view }) => view.problem!.message)).toEqual([
    'BELLAMY repeated a message.',
    'A’s app ended the run: Guest repeated a message.',
  ])
})

test('an optional guest who takes their answer back is not waited for past the deadline', async () => {
  const { world, people } = await gathered(PLAN)
  const [a, b, c, d] = people
  await sendAll([c, d])
  await d.do('setPreferences', preferring(3))
  await sendAll([a, b])
  await world.until(() => a.view.result, 2 * DAY)
  expect(a.view.result!.skipped).toEqual(['d'])
})

test('a request with its answer outlasts changes to the invitation', async () => {
  const { world, people } = await gathered(PLAN, { relay: true, autoAdmit: false })
  const [a, b, c, d] = people
  for (const { peer } of [b, d]) await a.do('admit', { peer })
  await c.send(['never'])
  await c.quit()
  for (const announce of [true, false]) await a.do('setHosting', { announce, autoAdmit: false })
  await a.do('removeParticipant', { seat: 'd' })
  await a.do('admit', { peer: c.peer })
  await sendAll([a, b])
  await a.do('goAhead')
  expect((await results(world, [a, b])).map(startOf)).toEqual([slot(1), slot(1)])
})

test('new holders never use the number of a verdict that they have not read', async () => {
  const plan = (ids, holders) => planOf(ids, undefined, { holders })
  const { world, people } = await gathered(plan(['a', 'b', 'c'], ['b', 'c']), { relay: true })
  const [a] = people
  await finished(world, people)
  await a.do('updatePlan', { plan: plan(['a', 'd', 'e'], ['d', 'e']) })
  const later = ['d', 'e'].map((id) => world.person(id))
  for (const person of later) await person.join(a.view.hosting!.invitation)
  await sendAll(later)
  await world.until(() => a.view.result)
  expect(a.state.decided!.map(({ number }) => number)).toEqual([1, 2])
})

test('shares of two different sharings are set aside, and halt no run', async () => {
  const { world, people } = await gathered(PLAN, { relay: true })
  const [a, b, c, d] = people
  await sendAll([c, d])
  d.session.settle = () => {}
  const { board, state } = d.session
  const [{ plan, editions }] = state.sends
  const { entry } = itemOf(d, 'answer')
  for (const [place, { peer: reader, key }] of entry.sent.sealedTo.entries()) {
    const share = { kind: 'share', answer: hash('answer', entry), place, piece: 0, pieces: 1 } as const
    const sealed = await seal(
      key,
      contextOf(board, d.peer, share),
      shareAnswers(plan, 'd', editions[0].answers, 2)[place],
    )
    await post(world, d, written(d, share, { reader, sealed }))
  }
  await post(world, d, written(d, entry))
  await sendAll([a, b])
  await world.until(() => a.view.result, 2 * DAY)
  expect([a.view.result!.skipped, a.view.warnings]).toEqual([
    ['d'],
    [expect.stringContaining('The answer from D was set aside')],
  ])
})
