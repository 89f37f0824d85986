/** The relay's queue before a mail server that misbehaves, and what it keeps of that server's words. */
import { once } from 'node:events'
import { createServer, type AddressInfo } from 'node:net'
import { createInterface } from 'node:readline'
import { expect, onTestFinished, test, vi } from 'vitest'
import { DAY, MINUTE } from '../../../../shared/time/time.ts'
import { scratch } from '../../../../test/tacit.ts'
import { askAboutMail } from '../../../network/mail.ts'
import { peer, relay } from '../../../network/testing/peers.ts'
import { recipientOf } from './caps.ts'
import { MailQueue } from './queue.ts'
import { smtpServer, type Delivery } from './smtp.ts'

const FROM = 'tacit@relay.test'
const letterTo = (to: string, k = 0) => ({
  id: `${k}`.padStart(32, '0'),
  to,
  name: 'A',
  subject: `${k}`,
  text: '',
  html: '',
})

function queueBefore(answer: (to: string) => Delivery, caps = {}) {
  vi.useFakeTimers({ now: Date.parse('2027-01-01') })
  onTestFinished(() => void vi.useRealTimers())
  const sent: string[] = []
  const deliver = async ({ to, subject }) => {
    const delivery = answer(to)
    if (delivery.state === 'sent') sent.push(subject)
    return delivery
  }
  const server = { from: FROM, deliver, test: async () => undefined }
  const options = { folder: scratch(), secret: '', server, caps }
  const open = (skew = 0) =>
    new MailQueue(
      options,
      () => Date.now() + skew,
      () => {},
    )
  return { sent, open, queue: open() }
}

test('an address at which the mail server hangs up holds up no other reader', async () => {
  let isMended = false
  const { queue, sent } = queueBefore((to) =>
    to === 'odd@x.test' && !isMended ? { state: 'down', why: 'Gone.' } : { state: 'sent' },
  )
  for (const [k, name] of ['odd', 'odd', 'b', 'c', 'b'].entries())
    queue.take('plan', letterTo(`${name}@x.test`, k))
  await vi.advanceTimersByTimeAsync(MINUTE)
  expect(sent).toEqual(['2', '3', '4'])
  isMended = true
  await vi.advanceTimersByTimeAsync(5 * MINUTE)
  expect(sent.slice(3)).toEqual(['0', '1'])
})

test('a letter that is put off for five days is refused, and days without a mail server do not count', async () => {
  let delivery: Delivery = { state: 'down', why: 'Gone.' }
  const { queue } = queueBefore(() => delivery)
  const { id } = letterTo('b@x.test')
  queue.take('plan', letterTo('b@x.test'))
  await vi.advanceTimersByTimeAsync(6 * DAY)
  delivery = { state: 'deferred', why: 'No such domain.' }
  await vi.advanceTimersByTimeAsync(4 * DAY)
  expect(queue.fateOf('plan', id)).toEqual({ state: 'queued', why: 'No such domain.' })
  await vi.advanceTimersByTimeAsync(2 * DAY)
  expect(queue.fateOf('plan', id)).toEqual({ state: 'refused', why: 'No such domain.' })
})

test('a full queue takes more once a letter has gone, and a letter is forgotten after 90 days', async () => {
  let delivery: Delivery = { state: 'down', why: 'Gone.' }
  const { queue } = queueBefore(() => delivery, { queued: 1 })
  const [first, second] = [letterTo('b@x.test', 1), letterTo('c@x.test', 2)]
  queue.take('plan', first)
  expect(queue.take('plan', second)).toMatchObject({ state: 'not-taken' })
  delivery = { state: 'sent' }
  await vi.advanceTimersByTimeAsync(89 * DAY)
  expect([queue.take('plan', first).state, queue.take('plan', second).state]).toEqual(['sent', 'queued'])
  await vi.advanceTimersByTimeAsync(4 * DAY)
  expect([first, second].map(({ id }) => queue.fateOf('plan', id).state)).toEqual(['not-taken', 'sent'])
})

test.each([900, -9_000])(
  'one start with a clock that is %i days out forgets no letter early or late, and uses up no cap',
  async (days) => {
    const { queue, open } = queueBefore(() => ({ state: 'sent' }), { recipient: 1 })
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
    let delivery: Delivery = { state: 'deferred', why: 'Later.' }
    const { queue, sent } = queueBefore(() => delivery)
    queue.take('plan', letterTo('b@x.test'))
    await vi.advanceTimersByTimeAsync(MINUTE)
    vi.setSystemTime(Date.now() + days * DAY)
    await vi.advanceTimersByTimeAsync(10 * MINUTE)
    delivery = { state: 'sent' }
    await vi.advanceTimersByTimeAsync(10 * MINUTE)
    expect(sent).toEqual(['0'])
  },
)

test('another organiser who names the same plan and letter learns nothing of it', async () => {
  const server = {
    from: FROM,
    deliver: async () => ({ state: 'sent' }) as const,
    test: async () => undefined,
  }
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

test.each([
  [421, 'down'],
  [450, 'deferred'],
  [550, 'refused'],
])(
  'the cause of a %i, which is logged or kept, does not repeat the reader’s address',
  async (code, state) => {
    const server = createServer((socket) => {
      socket.on('error', () => undefined).write('220 test\r\n')
      createInterface(socket).on('line', (line) =>
        socket.write(
          line.startsWith('RCPT') ? `${code} ${line.slice(8)}: not from ${FROM}\r\n` : '250 ok\r\n',
        ),
      )
    })
    await once(server.listen(0, '127.0.0.1'), 'listening')
    onTestFinished(() => void server.close())
    const url = `smtp://127.0.0.1:${(server.address() as AddressInfo).port}`
    expect(await smtpServer(url, FROM).deliver(letterTo('candidate@x.test'), 'id', new Date(0))).toEqual({
      state,
      why: expect.stringContaining(`${code} <the address>: not from ${FROM}`),
    })
  },
)
