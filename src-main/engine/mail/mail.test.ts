/** Which mail a plan's life brings, with people apart in time. */
import { describe, expect, test } from 'vitest'
import { mailToExpect } from '../../../shared/mail/addressees.ts'
import { draftsOf } from '../../../shared/mail/drafts.ts'
import { DAY, formatInstant, MINUTE } from '../../../shared/time/time.ts'
import { releaseWith } from '../testing/builds.ts'
import { planOf, slot } from '../testing/plans.ts'
import { results } from '../testing/stories.ts'
import { START } from '../testing/world.ts'
import { lastLetters, mailed, propertyOf } from './testing/stories.ts'

test('a plan’s whole life, with restarts and an older copy of the home, repeats no mail', async () => {
  const deadline = formatInstant(START + 3 * DAY)
  const { mail, people, plan, answer, news } = await mailed(['a', 'b', 'c'], undefined, { deadline })
  const [a, b, c] = people
  const restart = async (backup?) => {
    if (backup) a.restore(backup)
    else a.kill()
    await mail.restart()
    await a.return()
    expect(await news()).toEqual([])
  }
  await answer(a)
  expect(await news()).toEqual([])
  const beforeInviting = a.backup()
  await a.do('sendMail', { what: 'invitations' })
  expect([await news(), lastLetters(a)]).toEqual([
    ['b Finding a time', 'c Finding a time'],
    { b: 'sent', c: 'sent' },
  ])
  await restart(beforeInviting)
  await a.do('sendMail', { what: 'invitations' })
  await answer(b)
  expect(await news(2 * DAY - 10 * MINUTE)).toEqual([])
  expect(await news(20 * MINUTE)).toEqual(['c Reminder'])
  await restart()

  await answer(c)
  expect(await news()).toEqual(['a Agreed', 'b Agreed', 'c Agreed'])
  await restart()
  await c.do('withdraw', { meeting: 'm0' })
  expect(await news()).toEqual([])
  await a.do('runAgain')
  expect(await news()).toEqual(['a New time', 'b New time', 'c New time'])
  await a.do('runAgain')
  expect([await news(), a.view.result.number]).toEqual([[], 3])
  await a.do('updatePlan', { plan: { ...plan, meetings: [{ ...plan.meetings[0], location: 'Room 2' }] } })
  expect(await news()).toEqual(['a Changed', 'b Changed', 'c Changed'])
  await a.do('leave')
  expect(await news()).toEqual(['a Cancelled', 'b Cancelled', 'c Cancelled'])
  await restart()

  const toC = mail.sent.filter(({ to, calendar }) => to === 'c@x.test' && calendar)
  expect(toC.map((letter) => propertyOf(letter, 'SEQUENCE'))).toEqual(['1', '2', '3', '4'])
  expect(new Set(toC.map((letter) => propertyOf(letter, 'UID'))).size).toBe(1)
})

describe('when something is down', () => {
  test('mail waits for the relay and for its server, says why, and keeps each reader’s order', async () => {
    const { mail, people, news, agree } = await mailed(['a', 'b'], undefined, { unlisted: ['a'] })
    const [a] = people
    mail.node.alive = false
    await a.do('sendMail', { what: 'invitations' })
    expect(lastLetters(a).b).toContain('queued: The relay cannot be reached')
    mail.node.alive = true
    mail.reply = () => undefined
    await agree()
    await a.do('leave')
    expect([await news(DAY), lastLetters(a)]).toEqual([
      [],
      { b: expect.stringMatching(/^queued: .*takes no mail/) },
    ])
    await mail.restart({ losesQueue: true })
    mail.reply = () => '250 OK'
    expect(await news(10 * MINUTE)).toEqual(['b Finding a time', 'b Agreed', 'b Cancelled'])
  })

  test('a reader who is put off holds up nobody else, and a refusal can be tried again', async () => {
    const { mail, people, news } = await mailed(['a', 'b', 'c', 'd'])
    const [a] = people
    mail.reply = ({ to }) => ({ b: '450 No', c: '550 No' })[to[0]] ?? '250 OK'
    await a.do('sendMail', { what: 'invitations' })
    expect([await news(), lastLetters(a)]).toEqual([
      ['d Finding a time'],
      { b: 'queued: The mail server said: 450 No.', c: 'refused: The mail server said: 550 No.', d: 'sent' },
    ])
    mail.reply = () => '250 OK'
    expect(await news(MINUTE)).toEqual(['b Finding a time'])
    await a.do('sendMail', { what: 'refused' })
    expect(await news()).toEqual(['c Finding a time'])
  })

  test('trying again brings every refused invitation of a person, and none that has been overtaken', async () => {
    const both = [
      ['a', 'b'],
      ['a', 'b'],
    ]
    const { mail, people, plan, agree, news } = await mailed(['a', 'b'], both, { unlisted: ['a'] })
    const [a] = people
    mail.reply = () => '550 No'
    await agree()
    const meetings = [{ ...plan.meetings[0], location: 'Room 2' }, plan.meetings[1]]
    await a.do('updatePlan', { plan: { ...plan, meetings } })
    await news()
    mail.reply = () => '250 OK'
    for (let k = 0; k < 2; k++) await a.do('sendMail', { what: 'refused' })
    await news()
    expect(mail.sent.map(({ subject }) => subject)).toEqual(['Agreed: m1', 'Changed: m0'])
  })

  test('a newer setup link also serves a plan that is deleted', async () => {
    const { world, mail, people, news } = await mailed(['a', 'b'])
    const [a] = people
    await a.do('sendMail', { what: 'invitations' })
    await news()
    mail.secret = 'f'.repeat(32)
    await a.do('deletePlan')
    expect(await news()).toEqual([])
    await a.call('setProfile', { name: 'A', relay: { address: world.relay.address, mail: mail.secret } })
    expect(await news(10 * MINUTE)).toEqual(['b Cancelled'])
  })

  test('the longest notes and link that a plan may have get through', async () => {
    const [meeting] = planOf(['a', 'b']).meetings
    const details = { notes: ';'.repeat(4_000), url: `https://x.test/${'議'.repeat(1_985)}` }
    const { agree } = await mailed(['a', 'b'], undefined, { meetings: [{ ...meeting, ...details }] })
    expect(await agree()).toEqual(['a Agreed', 'b Agreed'])
  })

  test('a plan that is deleted still says so, and then leaves nothing behind', async () => {
    const { mail, people, news } = await mailed(['a', 'b', 'c'], undefined, { unlisted: ['c'] })
    const [a] = people
    await a.do('sendMail', { what: 'invitations' })
    await news()
    mail.node.alive = false
    await a.do('deletePlan')
    a.kill()
    mail.node.alive = true
    await a.return()
    expect([await news(), a.disk.names()]).toEqual([['b Cancelled'], ['settings']])
  })

  test('mail past a plan’s cap goes out the next day', async () => {
    const { people, news } = await mailed(['a', 'b', 'c'], undefined, { caps: { plan: 1 } })
    await people[0].do('sendMail', { what: 'invitations' })
    expect([await news(), lastLetters(people[0]).c]).toEqual([
      ['b Finding a time'],
      expect.stringContaining('a day for one plan'),
    ])
    expect(await news(DAY + 5 * MINUTE)).toEqual(['c Finding a time'])
  })
})

describe('who has the meeting', () => {
  test('someone whose address is taken away keeps it, and is written to only once it is back', async () => {
    const { people, plan, answer, news } = await mailed(['a', 'b', 'c'], undefined, { unlisted: ['a', 'c'] })
    const [a, , c] = people
    for (const person of people) await answer(person, [], person === c && { email: 'own@y.test' })
    expect(await news()).toEqual(['b Agreed', 'own Agreed'])
    await c.do('setMailChoice', {})
    const participants = plan.participants.map((each) => ({ ...each, email: undefined }))
    await a.do('updatePlan', { plan: { ...plan, participants } })
    expect(await news()).toEqual([])
    await c.do('setMailChoice', { email: 'own@y.test' })
    await news()
    await a.do('leave')
    expect(await news()).toEqual(['own Cancelled'])
  })

  test('someone whose seat is freed is not sent it afresh at the plan’s address', async () => {
    const { people, answer, news } = await mailed(['a', 'b', 'c'])
    const [a, , c] = people
    for (const person of people) await answer(person, [], person === c && { email: 'own@y.test' })
    await news()
    await a.do('removeParticipant', { seat: 'c' })
    expect(await news()).toEqual(['own Cancelled'])
  })
})

describe('a guest’s say', () => {
  test('a refusal stops the letters that the relay does not have yet', async () => {
    const { mail, people, agree, news } = await mailed(['a', 'b'])
    mail.node.alive = false
    await agree()
    await people[1].do('setMailChoice', { refuses: true })
    await news()
    mail.node.alive = true
    expect(await news(10 * MINUTE)).toEqual(['a Agreed'])
  })

  test('a refusal outlasts two new devices', async () => {
    const { world, people, linkOf, answer, news } = await mailed(['a', 'b', 'c'])
    await answer(people[2], [], { refuses: true })
    for (const device of ['laptop', 'phone'].map((id) => world.person(id))) {
      await device.join(linkOf('c'), { as: 'c', newDevice: true })
      await news()
      await people[0].do('admit', { peer: device.peer })
      await news()
      await device.send([])
      expect(await news()).toEqual([])
    }
    for (const person of people.slice(0, 2)) await answer(person)
    expect(await news()).toEqual(['a Agreed', 'b Agreed'])
  })

  test('an address that a guest gave gets the result in their zone, no reminder, and is shown to no other guest', async () => {
    const { world, mail, people, linkOf, answer, news } = await mailed(['a', 'b', 'c'], undefined, {
      unlisted: ['a', 'c'],
    })
    const [a, b, c] = people
    await c.call('setProfile', { name: 'C', zone: 'Asia/Tokyo' })
    await c.join(linkOf('c'))
    expect(mailToExpect(c.view)).toBeUndefined()
    await c.do('setMailChoice', { email: 'own@y.test' })
    await a.do('sendMail', { what: 'invitations' })
    await answer(b, [], { refuses: true })
    await a.do('sendMail', { what: 'reminders' })
    expect([await news(), mailToExpect(b.view), mailToExpect(c.view)]).toEqual([
      ['b Finding a time'],
      undefined,
      'invitation',
    ])
    await answer(a)
    await c.do('accept', { terms: c.view.terms })
    await results(world, people)
    expect([await news(), mail.sent.at(-1).text]).toEqual([
      ['own Agreed'],
      expect.stringMatching(/(18|6):00.*Tokyo time/),
    ])
    expect(b.stored + JSON.stringify([b.view, b.session.look().overview.terms])).not.toMatch(/@.\.test|Tokyo/)
    expect(
      b.session
        .look()
        .situation.contents.all('mail')
        .map(({ writer }) => writer),
    ).not.toContain(c.peer)
  })

  const flood = async (release?) => {
    const { people, agree, news } = await mailed(['a', 'b'], undefined, { unlisted: ['a', 'b'], release })
    await agree()
    for (let k = 0; k < 12; k++) await people[1].do('setMailChoice', { email: `victim${k}@y.test` })
    return (await news()).length
  }

  test('a guest who keeps changing their address reaches only five', async () => {
    expect(await flood()).toBe(5)
  })

  test('that fails without the limit', async () => {
    const release = await releaseWith(['session/rules/mail-choices.ts', 'hasRoom || choice.refuses', 'true'])
    expect(await flood(release)).toBe(12)
  })

  test('the address from before a new device is told of it', async () => {
    const { world, people, linkOf, answer, news } = await mailed(['a', 'b', 'c'])
    await answer(people[2], [], { email: 'first@y.test' })
    const laptop = world.person('laptop')
    await laptop.join(linkOf('c'), { as: 'c', newDevice: true })
    await laptop.do('setMailChoice', { email: 'thief@y.test' })
    expect(await news()).toEqual([])
    await people[0].do('admit', { peer: laptop.peer })
    expect(await news()).toEqual(['first A new device answers for you'])
  })
})

describe('what no mail gives away', () => {
  test('a nearest time brings everyone the same words, whoever clashes', async () => {
    const { mail, people, answer, news } = await mailed(['a', 'b', 'c'], undefined, { ifNone: 'nearest' })
    for (const person of people) await answer(person, person.id === 'c' ? Array(4).fill('never') : [])
    expect(await news()).toEqual(['b No time suits everyone yet', 'c No time suits everyone yet'])
    expect(mail.sent[0].text).toBe(mail.sent[1].text)
  })

  test('a guest is asked back when the plan needs it, and not for changing their own times', async () => {
    const { people, plan, answer, news } = await mailed(['a', 'b', 'c'])
    const [a, b, c] = people
    for (const person of [b, c]) await answer(person)
    await c.do('setPreferences', {
      preferences: { version: 1, times: [{ from: slot(0), to: slot(1), cost: 1 }] },
    })
    expect(await news()).toEqual([])
    await a.do('updatePlan', { plan: { ...plan, meetings: [{ ...plan.meetings[0], minutes: 30 }] } })
    expect(await news()).toEqual(['b Your answer is needed'])
    await b.send()
    await b.quit()
    await c.send()
    await a.send()
    expect(await news()).toEqual(['b Your device is needed'])
  })

  test('a guest is asked back three times a day at most', async () => {
    const { people, plan, answer, news } = await mailed(['a', 'b', 'c'])
    const [a, b] = people
    await answer(b)
    const asked = []
    for (const minutes of [30, 35, 40, 45]) {
      await a.do('updatePlan', { plan: { ...plan, meetings: [{ ...plan.meetings[0], minutes }] } })
      asked.push((await news()).length)
      await b.send()
    }
    expect(asked).toEqual([1, 1, 1, 0])
  })

  test.each([
    [undefined, ['b There is a result', 'c There is a result'], 'link'],
    [['a'], ['b Agreed', 'c Agreed'], 'invitation'],
  ])(
    'with observers %j, hidden guests get only what the organiser knows of their own slot',
    async (observers, sent, expected) => {
      const meetings = planOf(['a', 'b', 'c'], [['b'], ['c']]).meetings.map((each) => ({
        ...each,
        observers,
      }))
      const { mail, people, agree } = await mailed(['a', 'b', 'c'], undefined, { meetings, hideGuests: true })
      expect([await agree(), mailToExpect(people[2].view)]).toEqual([sent, expected])
      expect(JSON.stringify(mail.sent[0])).not.toMatch(/c@x|m1/)
      expect(/2027/.test(mail.sent[0].text)).toBe(expected === 'invitation')
    },
  )
})

describe('with no mail at the relay', () => {
  const clock = { zone: 'UTC', now: START }
  const attendeesIn = async (a) =>
    [...(await a.do('exportInvitations')).text.replaceAll('\r\n ', '').matchAll(/^ATTENDEE.*:(.*)/gm)].map(
      ([, to]) => to,
    )

  test('one draft is for all, and an address that a guest gave is a blind copy and on no shared entry', async () => {
    const { world, mail, people, answer } = await mailed(['a', 'b', 'c', 'd'], undefined, { on: false })
    const [a] = people
    expect(draftsOf('invitation', a.view, clock)).toMatchObject([
      { to: ['b@x.test', 'c@x.test', 'd@x.test'] },
    ])
    for (const person of people)
      await answer(person, [], { c: { email: 'own@y.test' }, d: { refuses: true } }[person.id])
    await results(world, people)
    expect(draftsOf('result', a.view, clock)).toMatchObject([
      { subject: 'Agreed: m0', to: ['b@x.test'], bcc: ['own@y.test'] },
    ])
    expect([await attendeesIn(a), mail.sent]).toEqual([['b@x.test', 'c@x.test'], []])
  })

  test('hidden guests share neither a draft nor a calendar entry', async () => {
    const { people, agree } = await mailed(
      ['a', 'b', 'c', 'd'],
      [
        ['a', 'b', 'c'],
        ['a', 'd'],
      ],
      { on: false, hideGuests: true },
    )
    const [a] = people
    const invitations = draftsOf('invitation', a.view, clock)
    await agree()
    for (const drafts of [invitations, draftsOf('result', a.view, clock)]) {
      expect(drafts.map(({ to, bcc }) => [...to, ...bcc].join())).toEqual([
        'b@x.test',
        'c@x.test',
        'd@x.test',
      ])
      expect(new Set(drafts.map(({ link }) => link)).size).toBe(3)
    }
    expect(await attendeesIn(a)).toEqual(['d@x.test'])
  })
})
