/** The nearest time, and those who are told a time without attending. */
import { describe, expect, test } from 'vitest'
import { disclosure } from '../../shared/privacy/disclosure.ts'
import { planOf, slot } from './testing/plans.ts'
import { finished, gathered, results, startOf } from './testing/stories.ts'

const NEAREST = { ifNone: 'nearest', holders: ['a', 'b'], slots: 8 }
const proposed = ({ view }) => new Date(view.result.nearest[0].start).toISOString()

/** The plan's hours are 5:00 to 13:00 in New York, where C works from 9:00 and is busy all that time. */
async function inNewYork(options = {}) {
  const story = await gathered(planOf(['a', 'b', 'c'], undefined, NEAREST), options)
  const [a, b, c] = story.people
  const times = [{ from: slot(4), to: slot(8), cost: 'never' }]
  const preferences = { version: 1, zone: 'America/New_York', hours: { from: '09:00', to: '17:00' }, times }
  await c.do('setPreferences', { preferences })
  await c.send()
  // The others would much rather meet early.
  for (const holder of [a, b]) await holder.send([0, 1, 2, 2, 10, 9, 10, 10])
  await results(story.world, story.people)
  return story
}

describe('the nearest time', () => {
  test('is a busy hour before an early one, and “No, try another” rules each out in turn', async () => {
    const { world, people } = await inNewYork()
    const [a, , c] = people
    const proposals = [proposed(a)]
    for (const number of [2, 3]) {
      await c.do('decline')
      await world.until(() => a.view.result?.number === number && c.view.result?.number === number)
      proposals.push(proposed(a))
    }
    expect(proposals).toEqual([slot(5), slot(4), slot(6)])
  })

  test('is none once every start is declined', async () => {
    const { world, people } = await gathered(planOf(['a', 'b'], undefined, { ...NEAREST, slots: 1 }))
    await people[0].send()
    await people[1].send(['never'])
    await results(world, people)
    await people[1].do('decline')
    await world.until(() => people[0].view.result?.number === 2)
    expect(people[0].view.result).toMatchObject({ status: 'no-solution', nearest: undefined })
  })
})

describe('an observer', () => {
  const slots = (observers?: string[], ids = ['a', 'b', 'c']) => {
    const plan = planOf(ids, [['b'], ['c']], {
      holders: ['a', 'b'],
      rules: [{ kind: 'apart', meetings: ['m0', 'm1'] }],
    })
    return { ...plan, meetings: plan.meetings.map((each) => ({ ...each, observers })) }
  }

  test('is told every time, is named on the sheet, and stays free at those times', async () => {
    const { world, people } = await gathered(slots(['a']))
    const [a, b, c] = people
    expect(JSON.stringify(disclosure(c.view.plan!, 'c', c.view.holders))).toContain(
      'and to A, without attending',
    )
    const [own, ...others] = await finished(world, people)
    expect(own.meetings.map(({ start, observed }) => [new Date(start).toISOString(), observed])).toEqual(
      others
        .map(startOf)
        .sort()
        .map((start) => [start, true]),
    )
    expect(b.view.result!.meetings).toHaveLength(1)
    await expect(a.do('withdraw', { meeting: 'm0' })).rejects.toThrow('no agreed time')
    const { id } = await a.call('createPlan', {
      plan: planOf(['a', 'z']),
      as: 'a',
      announce: false,
      autoAdmit: true,
    })
    expect((await a.call('availability', { id })).busy).toEqual([])
  })

  test.each([
    ['someone in the plan', slots(['a']), 'changed who is told'],
    ['a newcomer', slots(['x'], ['a', 'b', 'c', 'x']), 'Someone else would now be told'],
  ])('who is added later asks the attendees again, also while they are away: %s', async (_, plan, words) => {
    const { world, people } = await gathered(slots())
    const [a, , c] = people
    await c.send()
    await c.quit()
    await a.do('updatePlan', { plan })
    await world.pass(1_000)
    expect(a.view.seats.find(({ id }) => id === 'c')).toMatchObject({ accepted: false, lapsed: true })
    expect((await c.return()).change).toContain(words)
  })
})
