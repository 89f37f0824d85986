/** A relay's way to its mail server. Every header is built here, from fields that cannot hold a line break. */
import { createTransport, type SendMailOptions } from 'nodemailer'
import { isLoopback } from '../../../../shared/answers/addresses.ts'
import { InputError, messageOf } from '../../../../shared/errors.ts'
import { oneLine } from '../../../../shared/words/text.ts'
import type { Letter } from '../../../network/mail.ts'

/** `deferred` is about this letter alone, and `down` about all of them. Both may be tried again. */
type Failure = { state: 'refused' | 'deferred' | 'down'; why: string }
export type Delivery = { state: 'sent' } | Failure

/** Neither call rejects. */
export interface MailServer {
  /** The address that all mail is from. */
  readonly from: string
  /** `id` is the same at every try, so that a reader's mail program knows a repeat. */
  deliver(letter: Letter, id: string, date: Date): Promise<Delivery>
  /** Why it takes no mail, if it does not. */
  test(): Promise<string | undefined>
}

const PORTS: Record<string, number | undefined> = { 'smtp:': 587, 'smtps:': 465 }
const TIMEOUT_MS = 20_000

interface SmtpSettings {
  host: string
  port: number
  secure: boolean
  requireTLS: boolean
  ignoreTLS: boolean
  auth?: { user: string; pass: string }
}

/** The address takes no options, so nothing can turn TLS off. Errors never quote it, since it may hold a password. */
function smtpSettingsOf(text: string): SmtpSettings {
  const wrong = new InputError(
    'The mail server (--smtp or TACIT_SMTP) must be given as smtp://HOST:PORT or smtps://USER:PASSWORD@HOST, with no path or options. In a password, write marks as %40 is written for @',
  )
  const url = URL.canParse(text.trim()) ? new URL(text.trim()) : undefined
  const usualPort = url && PORTS[url.protocol]
  if (!usualPort || !url.hostname || url.search || url.hash || url.pathname.length > 1) throw wrong
  const isLocal = isLoopback(url)
  const secure = url.protocol === 'smtps:'
  try {
    const [user, pass] = [url.username, url.password].map(decodeURIComponent)
    return {
      // A name server could say that localhost is elsewhere.
      host: url.hostname === 'localhost' && !secure ? '127.0.0.1' : url.hostname.replace(/^\[|\]$/g, ''),
      port: Number(url.port) || usualPort,
      secure,
      requireTLS: !isLocal,
      ignoreTLS: isLocal,
      auth: user ? { user, pass } : undefined,
    }
  } catch {
    throw wrong
  }
}

function mailOf(letter: Letter, from: string, id: string, date: Date): SendMailOptions {
  const { to, replyTo, subject, text, html, calendar } = letter
  const name = oneLine(letter.name)
  return {
    envelope: { from, to: [to] },
    from: { name, address: from },
    to: { name: '', address: to },
    replyTo: replyTo && { name, address: replyTo },
    subject: oneLine(subject),
    messageId: `<${id}@${from.split('@')[1]}>`,
    date,
    // Keeps out-of-office replies away.
    headers: { 'Auto-Submitted': 'auto-generated' },
    text,
    html,
    icalEvent: calendar && { method: calendar.method, content: calendar.text },
    disableFileAccess: true,
    disableUrlAccess: true,
  }
}

/** A server often repeats the reader's address. A cause is kept and logged, and may be shown to other organisers. */
const causeOf = (error: unknown, from: string): string =>
  oneLine(messageOf(error).slice(0, 1_000))
    .replace(/[^\s<>]+@[^\s<>:;,]+/g, (address) => (address === from ? from : 'the address'))
    .slice(0, 250)
    .replace(/\.$/, '')

const downText = (error: unknown, from: string): string =>
  `The relay’s mail server takes no mail just now: ${causeOf(error, from)}.`

/** Only an answer to the recipient or to the text is about the letter. Any other failure is the operator's to mend. */
export function failureOf(error: unknown, from: string): Failure {
  const {
    command,
    response,
    responseCode = 0,
  } = error as { command?: string; response?: string; responseCode?: number }
  const isAboutLetter = (command === 'RCPT TO' || command === 'DATA') && responseCode >= 400
  // 421 closes the service, and 530 asks for a login.
  if (!isAboutLetter || responseCode === 421 || responseCode === 530)
    return { state: 'down', why: downText(error, from) }
  return {
    state: responseCode >= 500 ? 'refused' : 'deferred',
    why: `The mail server said: ${causeOf(response, from)}.`,
  }
}

export function smtpServer(url: string, from: string): MailServer {
  const transport = createTransport({
    ...smtpSettingsOf(url),
    connectionTimeout: TIMEOUT_MS,
    greetingTimeout: TIMEOUT_MS,
    socketTimeout: 3 * TIMEOUT_MS,
  })
  return {
    from,
    deliver: (letter, id, date) =>
      transport.sendMail(mailOf(letter, from, id, date)).then(
        (): Delivery => ({ state: 'sent' }),
        (error) => failureOf(error, from),
      ),
    test: () =>
      transport.verify().then(
        () => undefined,
        (error) => downText(error, from),
      ),
  }
}
