/** Plans that are over, in an app that has been started since. */
import { describe, expect, test } from 'vitest'
import * as z from 'zod'
import { DAY } from '../../shared/time/time.ts'
import { VERSION } from '../../shared/version.ts'
import { releaseWith } from './testing/builds.ts'
import { MAIL_SECRET, mailIn } from './mail/testing/relay-mail.ts'
import { planOf, slot } from './testing/plans.ts'
import { finished, gathered, newWorld, startOf } from './testing/stories.ts'
import type { Person, World } from './testing/world.ts'

/** The plans' dates are in March, and the stories begin in January. */
const LATER = 130 * DAY
const PLAN = planOf(['a', 'b'])
const AUGUST = '2027-08-02T10:00:00.000Z'

const shown = async (person: Person) => JSON.parse(JSON.stringify((await person.call('snapshot')).plans))
const sessions = (person: Person) => person.core['plans'].sessions().length
const summaryOf = (person: Person) => `summary-${person.view.id}`

async function restart(...people: Person[]) {
  for (const person of people) {
    if (person.online) await person.quit()
    await person.return()
  }
}

/** The first start erases the keys within days, the second makes the summaries, and the third has only those. */
async function longAfter(world: World, people: Person[]) {
  for (const person of people) if (person.online) await person.quit()
  await world.pass(LATER)
  await restart(...people)
  await world.pass(2 * DAY)
  await restart(...people, ...people)
  expect(people.map(sessions)).toEqual(people.map(() => 0))
}

async function agreedLongAgo(options = {}, plan = PLAN) {
  const story = await gathered(plan, options)
  await finished(story.world, story.people)
  await longAfter(story.world, story.people)
  return story
}

const cancel = async (world: World, people: Person[]) => {
  await finished(world, people)
  await people[0].do('leave')
}

test.each([
  ['agreed', PLAN, true, finished, 'done'],
  ['agreed without a relay', PLAN, false, finished, 'done'],
  [
    'agreed by hidden guests',
    planOf(['a', 'b', 'c'], undefined, { hideGuests: true }),
    true,
    finished,
    'done',
  ],
  ['cancelled', PLAN, true, cancel, 'closed'],
  ['never answered', PLAN, true, async () => {}, 'closed'],
])(
  'a plan that was %s shows what its session would, whatever the profile is now',
  async (_, plan, relay, end, phase) => {
    const { world, people } = await gathered(plan, { relay })
    await end(world, people)
    await longAfter(world, people)
    for (const person of people) {
      const before = await shown(person)
      await person.call('setProfile', {
        name: 'N',
        zone: 'Asia/Tokyo',
        relay: { address: world.relay.address, token: 'new' },
      })
      const summarised = await shown(person)
      expect([summarised[0].phase, sessions(person)]).toEqual([phase, 0])
      if (person === people[0])
        expect(summarised[0].hosting.invitation).not.toBe(before[0].hosting.invitation)
      await person.do('sync')
      expect([await shown(person), sessions(person)]).toEqual([summarised, 1])
    }
  },
)

test('a start reads no board of it', async () => {
  const { people } = await agreedLongAgo({ relay: true })
  const [a] = people
  const before = await shown(a)
  await a.quit()
  for (const name of a.disk.names()) if (name.startsWith('board-')) a.disk.write(name, 'no segment')
  await a.return()
  expect([await shown(a), (await a.call('snapshot')).home.notices]).toEqual([before, []])
})

test('its letters are still shown, and are erased with it', async () => {
  const world = newWorld()
  mailIn(world)
  const people = ['a', 'b'].map((id) => world.person(id))
  const [a] = people
  await a.call('setProfile', { name: 'A', relay: { address: world.relay.address, mail: MAIL_SECRET } })
  const participants = PLAN.participants.map((each) => ({ ...each, email: `${each.id}@x.test` }))
  await gathered({ ...PLAN, participants }, { world, people })
  await a.do('setMail', { on: true })
  await finished(world, people)
  await longAfter(world, people)
  expect((await shown(a))[0].hosting.mail.letters).toMatchObject([{ kind: 'result' }, { kind: 'result' }])
  await a.do('deletePlan')
  expect([a.disk.names(), await shown(a)]).toEqual([['settings'], []])
})

test('its times can be saved, and count as busy in another plan', async () => {
  const { people } = await agreedLongAgo()
  const [a] = people
  expect((await a.do('exportCalendar')).text).toContain('DTSTART:20270322T090000Z')
  const { id } = await a.call('createPlan', { plan: PLAN, as: 'a', announce: false, autoAdmit: true })
  expect((await a.call('availability', { id })).agreed).toEqual([[slot(0), slot(1)].map(Date.parse)])
  expect(sessions(a)).toBe(1)
})

test.each([true, false])('new dates bring it back for all, and for good, with relay %s', async (relay) => {
  const { world, people, linkOf } = await agreedLongAgo({ relay })
  const [a, b] = people
  await a.do('updatePlan', { plan: { ...PLAN, meetings: [{ ...PLAN.meetings[0], starts: [AUGUST] }] } })
  await b.call('openInvitation', { invitation: linkOf('b') })
  await restart(a, b)
  expect((await finished(world, [b, a])).map(startOf)).toEqual([AUGUST, AUGUST])
})

test('a guest whose clock is behind still gets the board from the organiser', async () => {
  const { world, people } = await gathered(PLAN)
  const [a, b] = people
  await longAfter(world, people)
  b.skew = -LATER
  await restart(b)
  expect([b.view.board.reached, b.view.problem, sessions(a)]).toEqual([true, undefined, 1])
})

describe('a summary is not used', () => {
  /** So that a view shows where it came from. */
  async function marked(options = {}) {
    const story = await agreedLongAgo({ relay: true, ...options })
    const [a] = story.people
    const before = await shown(a)
    const stored = a.disk.read(summaryOf(a), z.any())
    stored.summary.view.title = 'From the summary'
    a.disk.write(summaryOf(a), stored)
    await restart(a)
    expect((await shown(a))[0].title).toBe('From the summary')
    await a.quit()
    return { ...story, a, before }
  }

  test('by a clock that is before it', async () => {
    const { a } = await marked()
    a.skew = -LATER
    await a.return()
    expect([(await shown(a))[0].title, a.view.board.reached]).toEqual(['Plan', true])
    expect(a.disk.names()).not.toContain(summaryOf(a))
  })

  test('by another release', async () => {
    const release = await releaseWith(['../shared/version.ts', `'${VERSION}'`, "'99.0.0'"])
    const { world, a, before } = await marked()
    Object.assign(world, { release })
    await a.return()
    expect([await shown(a), sessions(a)]).toEqual([before, 0])
  })

  test('with another copy of the plan’s file', async () => {
    const { a, before } = await marked()
    a.state = { ...a.state, runs: 7 }
    await a.return()
    expect(await shown(a)).toEqual([{ ...before[0], runs: 7 }])
  })

  test('if it is damaged', async () => {
    const { a, before } = await marked()
    a.disk.write(summaryOf(a), 'no summary')
    await a.return()
    expect([await shown(a), sessions(a)]).toEqual([before, 0])
  })

  test('if the plan’s file is damaged, and it goes with that', async () => {
    const { a } = await marked()
    a.disk.write(`plan-${a.view.id}`, 'no plan')
    await a.return()
    expect(await a.call('snapshot')).toMatchObject({
      plans: [],
      home: { notices: [expect.stringContaining('damaged')] },
    })
    expect(a.disk.names()).not.toContain(summaryOf(a))
  })
})

test('on a full disk it keeps its session', async () => {
  const { world, people } = await agreedLongAgo()
  const [a] = people
  const before = await shown(a)
  await a.do('sync')
  world.onSave = () => {
    throw new Error('Full')
  }
  await restart(a)
  expect([await shown(a), sessions(a)]).toEqual([before, 1])
})

test('it keeps its session until that has erased its key', async () => {
  const { world, people } = await gathered(PLAN)
  const [a] = people
  await finished(world, people)
  for (const person of people) await person.quit()
  await world.pass(LATER)
  await a.return()
  expect(a.state.keys.private).toBeDefined()
  await world.pass(2 * DAY)
  expect(a.state.keys.private).toBeUndefined()
})

test('the calendars, which go through every plan, hear of a cancellation but not of the network', async () => {
  const { world, people } = await gathered(PLAN, { relay: true })
  const [a, b] = people
  await finished(world, people)
  const calendars = b.core['calendars']
  const heard = []
  calendars.plansChanged = () => heard.push(calendars['setup'].plans()[0].agreed)
  world.relay.restart()
  await world.pass(60_000)
  expect([b.view.board.reached, heard]).toEqual([true, []])
  await a.do('leave')
  expect(heard).toEqual([undefined])
})
