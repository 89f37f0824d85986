/** The real queue of a relay's mail on simulated wires, before a mail server in memory. */
import { rmSync } from 'node:fs'
import { MailQueue } from '../../../server/relay/mail/queue.ts'
import { serveMail } from '../../../server/relay/mail/service.ts'
import { memoryMailServer } from '../../../server/relay/testing/mail-server.ts'
import { MAIL_NODE } from '../../testing/wires.ts'
import type { World } from '../../testing/world.ts'

export const MAIL_SECRET = 'c0ffee'.padEnd(32, '0')

export function mailIn(world: World, caps = {}) {
  const [folder, node, server] = [world.disk.newFolder(), world.wires.node(MAIL_NODE), memoryMailServer()]
  const open = () => new MailQueue({ folder, secret: MAIL_SECRET, caps, server }, Date.now, () => {})
  const mail = Object.assign(server, {
    node,
    secret: MAIL_SECRET,
    /** What each address has been sent since the last look, as "b Agreed". */
    news: () =>
      server.sent
        .slice(seen, (seen = server.sent.length))
        .map(({ to, subject }) => `${to.split('@')[0]} ${subject.split(':')[0]}`),
    async restart({ losesQueue = false } = {}) {
      await queue.stop()
      if (losesQueue) rmSync(folder, { recursive: true })
      queue = open()
    },
  })
  let seen = 0
  let queue = open()
  node.onStream((stream) => serveMail(stream, queue, (shown) => shown === mail.secret))
  return mail
}
