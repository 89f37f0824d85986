/** Answers and the calendars and other plans that they are made from. */
import { rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { scratch } from '../../test/tacit.ts'
import { planOf, slot } from './testing/plans.ts'
import { finished, gathered, results, startOf } from './testing/stories.ts'

const IDS = ['a', 'b', 'c']
const PLAN = planOf(IDS, undefined, { holders: ['a', 'b'] })
const calendar = (k, title = 'Dentist') => {
  const time = (n) => slot(n).replace(/[-:]|\.000/g, '')
  return `BEGIN:VCALENDAR\nVERSION:2.0\nBEGIN:VEVENT\nUID:1\nSUMMARY:${title}\nDTSTART:${time(k)}\nDTEND:${time(k + 1)}\nEND:VEVENT\nEND:VCALENDAR\n`
}

/** C's calendar is busy in the second hour, and C has sent that. */
async function sentFromCalendar(profile = {}) {
  const path = join(scratch(), 'work.ics')
  const story = await gathered(PLAN, { relay: true })
  const c = story.people[2]
  story.world.readsFiles = true
  writeFileSync(path, calendar(1))
  await c.call('setProfile', { name: 'C', ...profile })
  await c.call('addCalendar', { name: 'Work', path })
  await c.send()
  await c.quit()
  return { ...story, path }
}

test.each([
  [{}, slot(1)],
  [{ followCalendars: false }, slot(0)],
])('a calendar that changes before the run updates the same Send, with %j', async (profile, start) => {
  const { world, people, path } = await sentFromCalendar(profile)
  const [a, b, c] = people
  writeFileSync(path, calendar(0))
  await c.return()
  expect([startOf((await finished(world, [a, b]))[0]), c.state.sends.length]).toEqual([start, 1])
})

test('one that changes after the run only warns', async () => {
  const { world, people, path } = await sentFromCalendar()
  const [a, b, c] = people
  await finished(world, [a, b])
  writeFileSync(path, calendar(0))
  await c.return()
  expect([startOf(c.view.result), c.view.problem, c.view.warnings]).toEqual([
    slot(0),
    undefined,
    [expect.stringContaining('something else')],
  ])
})

test('one that has gone never counts as free: a sent answer stays, and no new one is made', async () => {
  const { people, path } = await sentFromCalendar()
  const c = people[2]
  rmSync(path)
  await c.return()
  expect([c.view.sent, c.state.sends[0].editions.length, c.view.warnings]).toEqual([
    true,
    1,
    [expect.stringContaining('work.ics')],
  ])
  await expect(c.send([3])).rejects.toThrow('work.ics')
})

test.each([true, false])(
  'a time agreed in one plan is busy in one sent earlier, following calendars: %s',
  async (followCalendars) => {
    const { world, people } = await gathered(PLAN)
    const [a, b, c] = people
    const { id } = a.view
    await c.call('setProfile', { name: 'C', followCalendars })
    await c.send()
    await gathered({ ...PLAN, title: 'Other' }, { world, people })
    await finished(world, people)
    expect(c.views.get(id)).toMatchObject(
      followCalendars ? { sent: true } : { sent: false, change: expect.stringContaining('taken by “Other”') },
    )
    const hour = [Date.parse(slot(0)), Date.parse(slot(1))]
    expect(await a.call('availability', { id })).toMatchObject({ agreed: [hour], busy: [hour] })
    // Only C's app still knows of the other plan, so the time that it avoids comes from C's answer.
    for (const person of [a, b]) await person.do('deletePlan')
    for (const person of followCalendars ? [a, b] : people)
      await person.call('accept', { id, terms: person.views.get(id)!.terms })
    expect((await results(world, [a, b])).map(startOf)).toEqual([slot(1), slot(1)])
  },
)

test('a calendar is copied without its titles', async () => {
  const { people } = await gathered(PLAN)
  const [a] = people
  await a.call('addCalendar', { name: 'Work', base64: btoa(calendar(0, 'Oncologist')) })
  expect((await a.do('availability')).busy).toEqual([[Date.parse(slot(0)), Date.parse(slot(1))]])
  await a.send()
  expect([a.stored.includes('20270322T090000Z'), a.stored.includes('Oncologist')]).toEqual([true, false])
})

test('a cost toward a meeting that the plan no longer has is left out with a warning', async () => {
  const { people } = await gathered(planOf(IDS, [IDS, ['c']]))
  const [a, b] = people
  await b.do('setPreferences', {
    preferences: { version: 1, pairs: [{ meetings: ['m0', 'm1'], avoid: 'near', cost: 'never' }] },
  })
  await a.do('updatePlan', { plan: planOf(IDS) })
  expect((await b.do('availability')).warnings).toEqual([expect.stringContaining('"m0" and "m1"')])
})
