/** The relay's queue before a mail server that misbehaves, and what it keeps of that server's words. */
import { expect, onTestFinished, test, vi } from 'vitest'
import { DAY, MINUTE } from '../../../../shared/time/time.ts'
import { scratch } from '../../../../test/tacit.ts'
import { askAboutMail } from '../../../network/mail.ts'
import { peer, relay } from '../../../network/testing/peers.ts'
import { FROM, letterTo, memoryMailServer, testMailServer } from '../testing/mail-server.ts'
import { recipientOf } from './caps.ts'
import { MailQueue } from './queue.ts'

testMailServer(test, async (isUp) => {
  const server = memoryMailServer(({ to } = letterTo('')) => {
    if (isUp) return parseInt(to) ? `${parseInt(to)} <${to}>: not from ${FROM}` : '250 OK'
  })
  return { server, subjects: () => server.sent.map(({ subject }) => subject) }
})

function queueBefore(reply: Parameters<typeof memoryMailServer>[0], caps = {}) {
  vi.useFakeTimers({ now: Date.parse('2027-01-01') })
  onTestFinished(() => void vi.useRealTimers())
  const server = memoryMailServer(reply)
  const options = { folder: scratch(), secret: '', server, caps }
  const open = (skew = 0) =>
    new MailQueue(
      options,
      () => Date.now() + skew,
      () => {},
    )
  return { sent: () => server.sent.map(({ subject }) => subject), open, queue: open() }
}

test('an address at which the mail server hangs up holds up no other reader', async () => {
  let isMended = false
  const { queue, sent } = queueBefore(({ to }) => (to === 'odd@x.test' && !isMended ? '421 Gone' : '250 OK'))
  for (const [k, name] of ['odd', 'odd', 'b', 'c', 'b'].entries())
    queue.take('plan', letterTo(`${name}@x.test`, k))
  await vi.advanceTimersByTimeAsync(MINUTE)
  expect(sent()).toEqual(['2', '3', '4'])
  isMended = true
  await vi.advanceTimersByTimeAsync(5 * MINUTE)
  expect(sent().slice(3)).toEqual(['0', '1'])
})

test('a letter that is put off for five days is refused, and days without a mail server do not count', async () => {
  let reply: string | undefined = undefined
  const { queue } = queueBefore(() => reply)
  const { id } = letterTo('b@x.test')
  queue.take('plan', letterTo('b@x.test'))
  await vi.advanceTimersByTimeAsync(6 * DAY)
  reply = '450 No such domain'
  await vi.advanceTimersByTimeAsync(4 * DAY)
  expect(queue.fateOf('plan', id)).toEqual({
    state: 'queued',
    why: 'The mail server said: 450 No such domain.',
  })
  await vi.advanceTimersByTimeAsync(2 * DAY)
  expect(queue.fateOf('plan', id)).toEqual({
    state: 'refused',
    why: 'The mail server said: 450 No such domain.',
  })
})

test('a full queue takes more once a letter has gone, and a letter is forgotten after 90 days', async () => {
  let reply: string | undefined = undefined
  const { queue } = queueBefore(() => reply, { queued: 1 })
  const [first, second] = [letterTo('b@x.test', 1), letterTo('c@x.test', 2)]
  queue.take('plan', first)
  expect(queue.take('plan', second)).toMatchObject({ state: 'not-taken' })
  reply = '250 OK'
  await vi.advanceTimersByTimeAsync(89 * DAY)
  expect([queue.take('plan', first).state, queue.take('plan', second).state]).toEqual(['sent', 'queued'])
  await vi.advanceTimersByTimeAsync(4 * DAY)
  expect([first, second].map(({ id }) => queue.fateOf('plan', id).state)).toEqual(['not-taken', 'sent'])
})

test.each([900, -9_000])(
  'one start with a clock that is %i days out forgets no letter early or late, and uses up no cap',
  async (days) => {
    const { queue, open } = queueBefore(() => '250 OK', { recipient: 1 })
    const letters = [0, 1, 2].map((k) => letterTo('b@x.test', k))
    queue.take('plan', letters[0])
    await queue.stop()
    const wrong = open(days * DAY)
    expect(wrong.take('plan', letters[1]).state).toBe('queued')
    await wrong.stop()

    const right = open()
    const states = () => letters.map(({ id }) => right.fateOf('plan', id).state)
    await vi.advanceTimersByTimeAsync(2 * DAY)
    right.take('plan', letters[2])
    await vi.advanceTimersByTimeAsync(87 * DAY)
    expect(states()).toEqual(['sent', 'sent', 'sent'])
    await vi.advanceTimersByTimeAsync(31 * DAY)
    expect(states()).toEqual(['not-taken', 'not-taken', 'not-taken'])
  },
)

test.each([900, -900])(
  'a clock that is set by %i days neither gives up a letter nor holds it up',
  async (days) => {
    let reply = '450 Later'
    const { queue, sent } = queueBefore(() => reply)
    queue.take('plan', letterTo('b@x.test'))
    await vi.advanceTimersByTimeAsync(MINUTE)
    vi.setSystemTime(Date.now() + days * DAY)
    await vi.advanceTimersByTimeAsync(10 * MINUTE)
    reply = '250 OK'
    await vi.advanceTimersByTimeAsync(10 * MINUTE)
    expect(sent()).toEqual(['0'])
  },
)

test('another organiser who names the same plan and letter learns nothing of it', async () => {
  const server = memoryMailServer()
  const { address } = await relay({ token: 'token', mail: { folder: scratch(), secret: 'secret', server } })
  const [access, plan, letter] = [{ address, secret: 'secret' }, '1'.repeat(32), letterTo('b@x.test')]
  const [own, other] = await Promise.all([peer([]), peer([])])
  await askAboutMail(own, access, { plan, letters: [letter] })
  const replies = [own, other].map((each) => askAboutMail(each, access, { plan, ask: [letter.id] }))
  expect(await Promise.all(replies)).toMatchObject(
    ['sent', 'not-taken'].map((state) => ({ fates: { [letter.id]: { state } } })),
  )
})

test('spellings that lead to one domain share one cap', () => {
  const spellings = ['b@bücher.test', 'b@xn--bcher-kva.test', 'b@bü\ufe00cher.test', 'B+1@BÜCHER.test']
  expect(new Set(spellings.map(recipientOf)).size).toBe(1)
  expect(recipientOf('b@-1.2')).not.toBe(recipientOf('b@-3.4'))
})
