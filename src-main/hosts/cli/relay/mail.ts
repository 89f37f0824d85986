/** The part of `tacit relay` that is about mail. */
import { readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { Option, type Command } from 'commander'
import { InputError } from '../../../../shared/errors.ts'
import * as field from '../../../../shared/fields.ts'
import { fileError } from '../../../platform/node/files.ts'
import { keyIdOf } from '../../../network/ticket.ts'
import { CAPS } from '../../../server/relay/mail/caps.ts'
import type { MailOptions } from '../../../server/relay/mail/queue.ts'
import { smtpServer, type MailServer } from '../../../server/relay/mail/smtp.ts'
import { wholeNumber } from '../command.ts'
import { randomBytes } from '#platform/crypto'

/** In the home, where --setup-link can read them while the relay runs. The second is there while it carries mail. */
const SECRET_FILE = 'mail-secret.txt'
const IN_USE_FILE = 'mail-in-use.txt'
/** Says which token the secret was given out with. It tells no more of that token than any ticket does. */
const TOKEN_ID_FILE = 'mail-token-id.txt'

export interface MailFlags {
  home?: string
  token?: string
  smtp?: string
  mailFrom?: string
  mailPerDay: number
}

export function addMailFlags(command: Command): Command {
  return command
    .addOption(
      new Option('--smtp <url>', 'carry mail through that server, as in smtp://127.0.0.1:2525').env(
        'TACIT_SMTP',
      ),
    )
    .addOption(
      new Option('--mail-from <address>', 'the address that mail is sent from').env('TACIT_MAIL_FROM'),
    )
    .option(
      '--mail-per-day <count>',
      'the most mail that it sends in a day',
      wholeNumber(1, 99_999),
      CAPS.all,
    )
}

/** Undefined for a relay that carries no mail. */
export function mailServerOf({ smtp, mailFrom, home, token }: MailFlags): MailServer | undefined {
  if (smtp === undefined) {
    if (mailFrom !== undefined) throw new InputError('--mail-from needs --smtp, or TACIT_SMTP')
    return undefined
  }
  if (home === undefined) throw new InputError('--smtp needs --home, where the queue of mail is kept')
  if (token === undefined) throw new InputError('--smtp needs a token (--token or TACIT_RELAY_TOKEN)')
  const from = field.mailAddress.safeParse(mailFrom).data
  if (!from) throw new InputError('--smtp needs --mail-from with an address, as in tacit@example.org')
  return smtpServer(smtp, from)
}

function storedLine(path: string): string | undefined {
  try {
    return readFileSync(path, 'utf8').trim()
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined
    throw fileError(path, error)
  }
}

/** For the setup link of the relay at that home, if it carried mail when it was last started. */
export function mailSecretAt(home: string): string | undefined {
  return storedLine(join(home, IN_USE_FILE)) === undefined ? undefined : storedLine(join(home, SECRET_FILE))
}

/** The secret outlasts a start without mail, so that setup links stay good. It ends with the token, as they do. */
export function prepareMail(
  { home, token = '', mailPerDay }: MailFlags,
  server: MailServer | undefined,
): MailOptions | undefined {
  if (home === undefined) return undefined
  const [secretFile, inUseFile, tokenIdFile] = [SECRET_FILE, IN_USE_FILE, TOKEN_ID_FILE].map((name) =>
    join(home, name),
  )
  try {
    if (!server) return void rmSync(inUseFile, { force: true })
    const tokenId = keyIdOf(token)
    const earlierId = storedLine(tokenIdFile)
    const stored = (earlierId ?? tokenId) === tokenId ? storedLine(secretFile) : undefined
    const secret = stored && /^[0-9a-f]{32}$/.test(stored) ? stored : randomBytes(16).toString('hex')
    if (secret !== stored) writeFileSync(secretFile, `${secret}\n`, { mode: 0o600, flush: true })
    if (earlierId !== tokenId) writeFileSync(tokenIdFile, `${tokenId}\n`, { mode: 0o600, flush: true })
    writeFileSync(inUseFile, `${server.from}\n`, { mode: 0o600 })
    return { folder: join(home, 'mail'), secret, server, caps: { all: mailPerDay } }
  } catch (error) {
    throw error instanceof InputError ? error : fileError(home, error)
  }
}
