/** Nobody can get more out of a Send than its sender was shown. */
import { describe, expect, test } from 'vitest'
import { DAY } from '../../shared/time/time.ts'
import type { Edit } from '../solver/mpc/testing/mutants.ts'
import { releaseWith } from './testing/builds.ts'
import { planOf } from './testing/plans.ts'
import { finished, gathered, hosted, newWorld, results } from './testing/stories.ts'
import { SEARCHES_SOONER, tryToWiden } from './testing/widening.ts'

const STORIES = process.env.TACIT_FULL ? 2_000 : 8

async function tell(release, stories: number) {
  let runs = 0
  for (let seed = 0; seed < stories; seed++) runs += await tryToWiden(seed, release)
  return runs
}

describe('random commands and rewritten terms', { timeout: 3_600_000 }, () => {
  test('bring about no run under a worse exposure than at Send, and no fourth result', async () => {
    expect(await tell(await releaseWith(SEARCHES_SOONER), STORIES)).toBeGreaterThan(STORIES)
  })

  test('bring about a fourth result where nobody counts', async () => {
    const release = await releaseWith(
      SEARCHES_SOONER,
      ['session/rules/send/judging.ts', 'if (spent(used, scope))', 'if (false)'],
      ['session/rules/send/standing.ts', 'return spent(send.used, scope)', 'return undefined'],
    )
    await expect(tryToWiden(3, release)).rejects.toThrow('fourth result')
  })

  test('bring about a worse exposure where no change outdates a Send', async () => {
    const unchanged = 'same(then.scope, now.scope) && same(then.holders, now.places)'
    const release = await releaseWith(SEARCHES_SOONER, ['session/rules/send/consent.ts', unchanged, 'true'])
    await expect(tryToWiden(1, release)).rejects.toThrow('worse exposure')
  })
})

/** B sends as one of two holders. The organiser then names an invented guest as a third. */
async function withThirdHolder(...edits: Edit[]) {
  const plan = (holders) =>
    planOf(
      ['a', 'b', 'x'],
      [
        ['a', 'b', 'x?'],
        ['a', 'b'],
      ],
      { holders },
    )
  const world = newWorld(1, await releaseWith(...edits))
  const { people, linkOf } = await hosted(plan(['a', 'b']), { relay: true, world })
  const [a, b, x] = people
  await b.join(linkOf('b'))
  await b.send([7, 'never', 2, 5])
  await a.do('updatePlan', { plan: plan(['a', 'b', 'x']) })
  await x.join(linkOf('x'))
  await x.send()
  await a.send()
  await world.pass(DAY)
  return b.view
}

test('a holder of two is asked again before there is a third', async () => {
  expect(await withThirdHolder()).toMatchObject({
    runs: 0,
    sent: false,
    change: expect.stringContaining('One more app'),
  })
})

/** C's Send has gone into a result. Then holder B comes back with a new key, and the organiser forgets its counts. */
async function resultsAfterNewKey(...edits: Edit[]) {
  const world = newWorld(1, await releaseWith(...edits))
  const { people } = await gathered(planOf(['a', 'b', 'c'], undefined, { holders: ['a', 'b'] }), {
    relay: true,
    world,
  })
  const [a, b, c] = people
  await c.send()
  await c.quit()
  await finished(world, [a, b])
  await a.do('removeParticipant', { seat: 'b' })
  await b.do('deletePlan')
  await a.quit()
  a.state = {
    ...a.state,
    ledger: {},
    terms: { ...a.state.terms, barred: [], since: { ...a.state.terms.since, results: 9 }, revision: 99 },
  }
  await a.return()
  await b.join(a.view.hosting!.invitation)
  for (const holder of [a, b]) await holder.send()
  await c.return()
  await world.pass(DAY)
  return { results: c.state.decided!.filter(({ counted }) => counted).length, change: c.view.change }
}

test('a holder who comes back with a new key is not sealed to unasked', async () => {
  expect(await resultsAfterNewKey()).toEqual({ results: 1, change: expect.stringContaining('set up again') })
  const anyKey: Edit = ['session/rules/send/consent.ts', '(now[peer] ?? key) !== key', 'false']
  expect((await resultsAfterNewKey(anyKey)).results).toBe(2)
})

test('the switch to the exact search asks everyone again, and says what it risks', async () => {
  const plan = (search) =>
    planOf(
      ['a', 'b', 'c'],
      [
        ['a', 'b'],
        ['a', 'c'],
        ['b', 'c'],
      ],
      { search, holders: ['a', 'b'] },
    )
  const world = newWorld(1, await releaseWith(SEARCHES_SOONER))
  const { people } = await gathered(plan('fixed'), { relay: true, world })
  expect(await finished(world, people)).toMatchObject(people.map(() => ({ proven: true, number: 1 })))
  await people[0].do('updatePlan', { plan: plan('exact') })
  await world.pass(DAY)
  const risk = 'one changed app among those that find the time could read all your answers'
  expect(people.map(({ view }) => view)).toMatchObject(
    people.map(() => ({ sent: false, runs: 1, change: expect.stringContaining(risk) })),
  )
  for (const person of people) await person.send()
  expect((await results(world, people)).map(({ number }) => number)).toEqual([2, 2, 2])
})
