/** The real queue of a relay's mail on simulated wires, before a mail server that only notes what it is given. */
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { onTestFinished } from 'vitest'
import { MailQueue } from '../../server/relay/mail/queue.ts'
import { serveMail } from '../../server/relay/mail/service.ts'
import type { Delivery } from '../../server/relay/mail/smtp.ts'
import { MAIL_NODE } from './wires.ts'
import type { World } from './world.ts'

export const MAIL_SECRET = 'c0ffee'.padEnd(32, '0')

export function mailIn(world: World, caps = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'tacit-'))
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }))
  const node = world.wires.node(MAIL_NODE)
  const deliver = async (letter) => {
    const delivery = mail.answer(letter)
    if (delivery.state === 'sent') mail.sent.push(letter)
    return delivery
  }
  const options = {
    folder,
    secret: MAIL_SECRET,
    caps,
    server: { from: 'tacit@relay.test', deliver, test: async () => undefined },
  }
  const open = () => new MailQueue(options, Date.now, () => {})
  const mail = {
    node,
    secret: MAIL_SECRET,
    sent: [],
    answer: (() => ({ state: 'sent' })) as (letter) => Delivery,
    /** What each address has been sent since the last look, as "b Agreed". */
    news: () =>
      mail.sent
        .slice(seen, (seen = mail.sent.length))
        .map(({ to, subject }) => `${to.split('@')[0]} ${subject.split(':')[0]}`),
    async restart({ losesQueue = false } = {}) {
      await queue.stop()
      if (losesQueue) rmSync(folder, { recursive: true })
      queue = open()
    },
  }
  let seen = 0
  let queue = open()
  node.onStream((stream) => serveMail(stream, queue, (shown) => shown === mail.secret))
  return mail
}
