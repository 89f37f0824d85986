/** Which addresses come into the app from the system, and which may go out to it. */
import { InputError } from '../../../shared/errors.ts'

/** The engine reads these, in either form. */
export const isLink = (text: unknown): text is string =>
  typeof text === 'string' && /^(tacit|https):/i.test(text)

/** Some mail programs obey others, such as `attach`, which names a file on this computer. */
const MAIL_FIELDS = ['to', 'cc', 'bcc', 'subject', 'body']

/** The address as the system may be given it. A meeting's link is the organiser's text, so it is not trusted. */
export function safeLink(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined
  if (url?.protocol !== 'https:' && url?.protocol !== 'mailto:')
    throw new InputError('Tacit opens only https: and mailto: addresses.')
  if (url.protocol === 'mailto:')
    for (const field of url.searchParams.keys())
      if (!MAIL_FIELDS.includes(field.toLowerCase()))
        throw new InputError(`Tacit opens no mailto: address with the field "${field}".`)
  // Windows puts the address into a command line, where these would start another argument.
  return url.href.replace(/[ "]/g, encodeURIComponent)
}
