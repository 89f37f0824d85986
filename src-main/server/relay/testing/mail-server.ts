/** A mail server in memory, and the suite that holds it to a real one. */
import { expect, type TestAPI } from 'vitest'
import type { Letter } from '../../../network/mail.ts'
import { failureOf, type MailServer } from '../mail/smtp.ts'

export const FROM = 'tacit@relay.test'

export const letterTo = (to: string, k = 0): Letter => ({
  id: `${k}`.padStart(32, '0'),
  to,
  name: 'A',
  subject: `${k}`,
  text: 'Text',
  html: 'HTML',
})

/** `reply` is what it says to a letter's recipient, and `undefined` that it cannot be reached. */
export function memoryMailServer(reply: (letter?: Letter) => string | undefined = () => '250 OK') {
  const unreachable = () => failureOf(new Error('connect ECONNREFUSED'), FROM)
  const server = {
    from: FROM,
    reply,
    sent: [] as Letter[],
    test: async () => (server.reply() === undefined ? unreachable().why : undefined),
    async deliver(letter: Letter) {
      const response = server.reply(letter)
      if (response === undefined) return unreachable()
      const responseCode = parseInt(response)
      const error = Object.assign(new Error(response), { command: 'RCPT TO', response, responseCode })
      if (responseCode >= 400) return failureOf(error, FROM)
      server.sent.push(letter)
      return { state: 'sent' as const }
    },
  }
  return server
}

/** The server must answer mail to "NNN@…" with that code and both addresses, and take any other. */
export function testMailServer(
  test: TestAPI,
  start: (isUp: boolean) => Promise<{ server: MailServer; subjects(): string[] }>,
) {
  const deliver = (server: MailServer, to: string, k = 0) =>
    server.deliver(letterTo(to, k), 'id', new Date(0))

  test('a mail server’s reply decides a letter’s fate, and the cause does not repeat the reader’s address', async () => {
    const { server, subjects } = await start(true)
    for (const [code, state] of Object.entries({ 421: 'down', 450: 'deferred', 530: 'down', 550: 'refused' }))
      expect(await deliver(server, `${code}@x.test`)).toEqual({
        state,
        why: expect.stringContaining(`${code} <the address>: not from ${FROM}`),
      })
    expect([await server.test(), await deliver(server, 'b@x.test', 1)]).toEqual([
      undefined,
      { state: 'sent' },
    ])
    await expect.poll(subjects).toEqual(['1'])
  })

  test('a mail server that cannot be reached is down', async () => {
    const { server } = await start(false)
    const why = expect.stringMatching(/takes no mail just now: connect ECONNREFUSED/)
    expect([await server.test(), await deliver(server, 'b@x.test')]).toEqual([why, { state: 'down', why }])
  })
}
