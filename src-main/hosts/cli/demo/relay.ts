/** For `tacit demo --ui`: a relay on loopback with its trustee and page, whose mail goes to no mail server. */
import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { randomBytes } from '#platform/crypto'
import type { OwnRelay } from '../../../../shared/api/routes.ts'
import { newIdentity } from '../../../network/identity.ts'
import type { Letter } from '../../../network/mail.ts'
import type { MailServer } from '../../../server/relay/mail/smtp.ts'
import { builtPage } from '../../../server/relay/page.ts'
import { startRelay } from '../../../server/relay/relay.ts'
import type { Output } from '../output.ts'
import { prepareTrustee } from '../relay/trustee.ts'

export interface DemoRelay {
  access: OwnRelay
  /** What a mail server would have been given. */
  letters: Letter[]
  close(): Promise<void>
}

const MAX_DISK = 100e6

export async function startDemoRelay(output: Output): Promise<DemoRelay> {
  const home = await mkdtemp(join(tmpdir(), 'tacit-demo-'))
  const [token, secret] = [16, 16].map((bytes) => randomBytes(bytes).toString('hex'))
  const letters: Letter[] = []
  const server: MailServer = {
    from: 'tacit@relay.example',
    test: async () => undefined,
    async deliver(letter) {
      letters.push(letter)
      return { state: 'sent' }
    },
  }
  const identity = await newIdentity()
  const trustee = await prepareTrustee(
    { home, trustee: 'Demo', maxDisk: MAX_DISK, trusteePlans: 100 },
    identity,
    0,
    output,
  )
  const relay = await startRelay({
    identity,
    token,
    listen: ['/ip4/127.0.0.1/tcp/0/ws'],
    page: builtPage(),
    trustee: trustee?.desk,
    disk: { folder: join(home, 'boards'), maxBytes: MAX_DISK, keepMs: Infinity },
    mail: { folder: join(home, 'mail'), secret, server },
  })
  await trustee?.start(relay)
  return {
    access: { address: relay.addresses()[0], token, mail: secret },
    letters,
    async close() {
      await trustee?.stop()
      await relay.stop()
      await rm(home, { recursive: true, force: true, maxRetries: 3 })
    },
  }
}
