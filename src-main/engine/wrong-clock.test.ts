/** An app whose clock is far ahead takes its plans to be over. That must cost nothing once the clock is right. */
import { expect, test } from 'vitest'
import { DAY } from '../../shared/time/time.ts'
import { planOf, slot } from './testing/plans.ts'
import { hosted, results, startOf } from './testing/stories.ts'

/** A and B hold, and all three have answered and closed their apps. */
async function answered() {
  const story = await hosted(planOf(['a', 'b', 'c'], undefined, { holders: 'first' }), { relay: true })
  const [a, b, c] = story.people
  await a.send()
  await a.quit()
  await story.visit(b, [0, 5])
  await story.visit(c, ['never', 0, 0, 1])
  /** Opens that person's app for so long, with its clock a year ahead. */
  async function mistime(person, ms = 0) {
    person.skew = 365 * DAY
    await person.return()
    await story.world.pass(ms)
    await person.quit()
    person.skew = 0
  }
  return { ...story, mistime }
}

test.each([
  ['the organiser', 0],
  ['the other holder', 1],
  ['a guest', 2],
])('after one such start by %s, everyone gets the time and nobody sends again', async (_, index) => {
  const { world, people, mistime } = await answered()
  await mistime(people[index])
  for (const person of people) person.start()
  expect((await results(world, people)).map(startOf)).toEqual(people.map(() => slot(2)))
  expect(people.map(({ state }) => state.sends.length)).toEqual([1, 1, 1])
})

test('two such starts do no harm if the clock was right between them', async () => {
  const { world, people, mistime } = await answered()
  const [a] = people
  await mistime(a)
  await a.return()
  await a.quit()
  await world.pass(2 * DAY)
  await mistime(a)
  for (const person of people) person.start()
  expect((await results(world, people)).map(startOf)).toEqual(people.map(() => slot(2)))
})

test('a holder whose clock was wrong for days has lost its key, and everyone is asked to send again', async () => {
  const { world, people, mistime } = await answered()
  const [a, b, c] = people
  await mistime(b, 2 * DAY)
  expect(await b.return()).toMatchObject({ sent: false, change: expect.stringContaining('clock was wrong') })
  expect((await a.return()).waitsFor).toMatchObject({ kind: 'answers', who: ['b'] })
  await b.send()
  await c.return()
  for (const person of [a, c]) {
    expect(person.view).toMatchObject({ sent: false, change: expect.stringContaining('set up again') })
    await person.send()
  }
  expect((await results(world, people)).map(startOf)).toEqual(people.map(() => slot(2)))
})

test('a guest’s leaving still reaches the organiser', async () => {
  const { world, people, mistime } = await answered()
  const [a, , c] = people
  await a.return()
  await a.quit()
  world.relay.setDown(true)
  await c.return()
  await c.do('leave')
  await c.quit()
  await mistime(c)
  world.relay.setDown(false)
  await c.return()
  expect((await a.return()).problem?.message).toBe('C left the plan.')
})
