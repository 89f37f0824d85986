/** An organiser's mail when the relay goes at a bad moment, when the clock is wrong, and in a home of release 3. */
import { describe, expect, test } from 'vitest'
import * as z from 'zod'
import { DAY, formatInstant, MINUTE } from '../../../shared/time/time.ts'
import { slot } from '../testing/plans.ts'
import { START } from '../testing/world.ts'
import { lastLetters, mailed, propertyOf } from './testing/stories.ts'

const hasMailFile = ({ disk }) => disk.names().some((name) => name.startsWith('mail-'))

describe('when the relay goes just as the organiser learns the result', () => {
  async function cutOff(costs = [], more = {}) {
    const stage = await mailed(['a', 'b'], undefined, { unlisted: ['a'], ...more })
    const { world, mail, people, answer } = stage
    const setDown = (isDown: boolean) => {
      world.relay.setDown(isDown)
      mail.node.alive = !isDown
    }
    world.onSave = (who, _, state, when) => {
      if (who !== people[0] || when !== 'after' || !state.decided) return
      world.onSave = () => {}
      setDown(true)
    }
    for (const person of people) await answer(person, costs)
    await world.pass(MINUTE)
    return { ...stage, a: people[0], setDown }
  }

  test.each([
    ['b Agreed', [], {}],
    ['b No time suits everyone yet', Array(4).fill('never'), { ifNone: 'nearest' }],
  ])('the view says that “%s” waits, and the next start sends it', async (subject, costs, more) => {
    const { a, setDown, news } = await cutOff(costs, more)
    expect(lastLetters(a).b).toContain('queued: The relay cannot be reached')
    await a.quit()
    setDown(false)
    await a.return()
    expect(await news()).toEqual([subject])
  })

  test('deleting the plan loses no letter, and the home says that one waits', async () => {
    const { a, setDown, news } = await cutOff()
    await a.do('deletePlan')
    await news()
    expect((await a.call('snapshot')).home.notices).toEqual([expect.stringContaining('deleted plan')])
    setDown(false)
    expect([await news(10 * MINUTE), hasMailFile(a)]).toEqual([['b Agreed'], false])
  })
})

test('closing the app in the middle of a sync keeps the plan’s mail', async () => {
  const { world, people, agree } = await mailed(['a', 'b'])
  const [a] = people
  await agree()
  // A real network takes a while to stop, and the home is open until then.
  a.node.stop = () => new Promise((resolve) => setTimeout(resolve, 100))
  await world.await(Promise.allSettled([a.core.call('sync', { id: a.view.id }), a.core.close()]))
  expect(hasMailFile(a)).toBe(true)
})

test('a letter that cannot be stored is shown as waiting, and goes once it can be', async () => {
  const { world, people, agree, news } = await mailed(['a', 'b'], undefined, { unlisted: ['a'] })
  world.onSave = (_, name) => {
    if (name.startsWith('mail-')) throw new Error('The disk is full')
  }
  expect([await agree(), lastLetters(people[0]).b]).toEqual([[], expect.stringContaining('The disk is full')])
  world.onSave = () => {}
  expect(await news(2 * MINUTE)).toEqual(['b Agreed'])
})

test('a deleted plan’s cancellation that cannot be stored is told of, and goes whole once it can be', async () => {
  const { world, mail, people, agree, news } = await mailed(['a', 'b'], undefined, { unlisted: ['a'] })
  const [a] = people
  await agree()
  world.onSave = (_, name) => {
    if (name.startsWith('mail-')) throw new Error('The disk is full')
  }
  for (const command of ['leave', 'deletePlan']) await a.do(command)
  expect((await a.call('snapshot')).home.notices).toEqual([expect.stringContaining('The disk is full')])
  world.onSave = () => {}
  expect(await news(2 * MINUTE)).toEqual(['b Cancelled'])
  expect(propertyOf(mail.sent.at(-1), 'METHOD')).toBe('CANCEL')
})

test('a letter that the relay has sent and long forgotten is not handed over again', async () => {
  const series = { zone: 'UTC', from: '2027-03-22', to: '2027-03-22', hours: ['09:00', '13:00'], step: 60 }
  const more = { unlisted: ['a'], times: series, repeat: { everyWeeks: 1, count: 8 } }
  const { mail, people, agree, news } = await mailed(['a', 'b'], undefined, more)
  mail.reply = () => '450 Later'
  await agree()
  for (const person of people) await person.quit()
  mail.reply = () => '250 OK'
  expect(await news(95 * DAY)).toEqual(['b Agreed'])
  await people[0].return()
  expect([await news(), lastLetters(people[0])]).toEqual([[], { b: 'sent' }])
})

describe('one start with a clock that is years ahead', () => {
  test('does not stop the reminder to someone who was invited meanwhile', async () => {
    const deadline = formatInstant(START + 3 * DAY)
    const { people, news } = await mailed(['a', 'b'], undefined, { deadline })
    const [a] = people
    a.skew = 900 * DAY
    await a.do('sendMail', { what: 'invitations' })
    await a.quit()
    a.skew = 0
    await a.return()
    expect(await news(2 * DAY + MINUTE)).toEqual(['b Finding a time', 'b Reminder'])
  })

  async function deletedOffline() {
    const stage = await mailed(['a', 'b'], undefined, { unlisted: ['a'] })
    const [a, b] = stage.people
    await stage.agree()
    stage.mail.node.alive = false
    await a.do('leave')
    await a.do('deletePlan')
    for (const person of [a, b]) await person.quit()
    return { ...stage, a }
  }

  test('does not lose a deleted plan’s cancellation', async () => {
    const { mail, a, news } = await deletedOffline()
    a.skew = 900 * DAY
    await a.return()
    await a.quit()
    a.skew = 0
    mail.node.alive = true
    await a.return()
    expect([await news(), hasMailFile(a)]).toEqual([['b Cancelled'], false])
  })

  test('whereas one that is really out of date is never sent, and is erased a day later', async () => {
    const { world, mail, a, news } = await deletedOffline()
    await world.pass(Date.parse(slot(4)) - Date.now())
    mail.node.alive = true
    await a.return()
    expect([await news(DAY + 120 * MINUTE), hasMailFile(a)]).toEqual([[], false])
  })
})

describe('in a home of release 3', () => {
  /** Closes the app, and makes its mail's file one that a start of that release left. */
  async function leftBehind(a, change = (mail) => mail) {
    await a.quit()
    const name = a.disk.names().find((each) => each.startsWith('mail-'))
    const text = JSON.stringify(a.disk.read(name, z.unknown()), (key, value) =>
      ['leastSequence', 'until', 'readings'].includes(key) ? undefined : value,
    )
    a.disk.write(name, change(JSON.parse(text)))
  }

  test('a refused invitation can be tried again', async () => {
    const { mail, people, news } = await mailed(['a', 'b'], undefined, { unlisted: ['a'] })
    const [a] = people
    mail.reply = () => '550 No'
    await a.do('sendMail', { what: 'invitations' })
    await news()
    await leftBehind(a)
    await a.return()
    mail.reply = () => '250 OK'
    await a.do('sendMail', { what: 'refused' })
    expect(await news()).toEqual(['b Finding a time'])
  })

  test.each([
    ['counted afresh', (booking) => [{ ...booking, sequence: 1 }], ['b Changed']],
    ['forgot the meeting', () => [], ['b Agreed', 'b Changed']],
  ])('the next sequence is above all that were sent, though the last start %s', async (_, left, expected) => {
    const { mail, people, plan, agree, news } = await mailed(['a', 'b'], undefined, { unlisted: ['a'] })
    const [a] = people
    const moveTo = (location) =>
      a.do('updatePlan', { plan: { ...plan, meetings: [{ ...plan.meetings[0], location }] } })
    await agree()
    for (const room of ['Room 1', 'Room 2', 'Room 3']) await moveTo(room)
    await news()
    await leftBehind(a, (file) => ({ ...file, letters: [], bookings: left(file.bookings[0]) }))
    await a.return()
    await moveTo('Room 4')
    expect(await news()).toEqual(expected)
    const sequences = mail.sent.map((letter) => Number(propertyOf(letter, 'SEQUENCE')))
    expect(sequences).toEqual([...new Set(sequences)].sort((one, other) => one - other))
  })

  test.each([
    ['an invitation and a result', [], []],
    ['a cancellation too', ['leave'], ['b Cancelled']],
  ])('the file of a deleted plan, with %s unsent, is erased', async (_, commands, expected) => {
    const { mail, people, agree, news } = await mailed(['a', 'b'], undefined, { unlisted: ['a'] })
    const [a] = people
    mail.node.alive = false
    await a.do('sendMail', { what: 'invitations' })
    await agree()
    for (const command of [...commands, 'deletePlan']) await a.do(command)
    await leftBehind(a)
    mail.node.alive = true
    await a.return()
    expect([await news(), hasMailFile(a)]).toEqual([expected, false])
  })
})
