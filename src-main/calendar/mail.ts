/** Invitations in a saved e-mail (.eml). postal-mime undoes the transfer encodings and character sets. */
import { InputError } from '../../shared/errors.ts'
import { decodeText, UNDECODED } from '../../shared/words/decode.ts'

const HEADER_BYTES = 256 * 1024
/** A message forwarded as an attachment, forwarded again. */
const DEEPEST = 3

/** Whether it begins with a block of headers that say how its body is encoded. */
export function isMail(bytes: Uint8Array): boolean {
  const text = decodeText(bytes.subarray(0, HEADER_BYTES)).trimStart()
  if (!/^(From |(?!BEGIN:)[\w-]+:)/i.test(text)) return false
  const [headers] = text.split(/\r?\n\r?\n|\r\r(?!\n)|^BEGIN:V/im, 1)
  return /^(MIME-Version:|Content-Transfer-Encoding:|Content-Type:\s*multipart)/im.test(headers)
}

async function invitationsIn(mail: Uint8Array | string, depth: number): Promise<string[]> {
  const { default: PostalMime } = await import('postal-mime')
  const { attachments, text = '' } = await PostalMime.parse(mail, { forceRfc822Attachments: true })
  const found: string[] = []
  for (const { mimeType, filename, content } of attachments) {
    const bytes = new Uint8Array(content as ArrayBuffer)
    if (/^(text\/(x-v)?calendar|application\/ics)$/.test(mimeType) || /\.[iv]cs$/i.test(filename ?? ''))
      found.push(decodeText(bytes))
    else if (mimeType === 'message/rfc822' && depth < DEEPEST)
      found.push(...(await invitationsIn(bytes, depth + 1)))
  }
  return found.length === 0 && /^BEGIN:VCALENDAR/im.test(text) ? [text] : found
}

/** The calendars of an e-mail, as one file. Anything else is given back as it is. */
export async function unwrapMail(name: string, bytes: Uint8Array): Promise<Uint8Array> {
  if (!isMail(bytes)) return bytes
  // An editor may have saved it with other line ends.
  const mail = decodeText(bytes)
    .trimStart()
    .replace(/\r\r?\n?/g, (end) => (end === '\r\r' ? '\n\n' : '\n'))
  // A part that is not UTF-8 names its own charset, and must reach the parser as bytes.
  const found = await invitationsIn(mail.includes(UNDECODED) ? bytes : mail, 1).catch(() => {
    throw new InputError(
      `${name}: this e-mail is damaged or nested too deeply. Save its invitation as an .ics file`,
    )
  })
  if (found.length === 0)
    throw new InputError(`${name}: this is an e-mail with no invitation (text/calendar) in it`)
  // Most invitations come twice: as a part, and as an attachment.
  return Buffer.from([...new Set(found.map((text) => text.trim().replaceAll('\r\n', '\n')))].join('\n'))
}
