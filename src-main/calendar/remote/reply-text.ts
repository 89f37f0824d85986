/** The text of a server's answer. */
import { messageOf } from '../../../shared/errors.ts'
import { decodeText } from '../../../shared/words/decode.ts'
import { declaredCharset } from '../../../shared/xml.ts'
import type { Reply } from './http.ts'
import { WebError } from './web-error.ts'

/** The header's charset goes before that of an XML declaration (RFC 7303, 3.2). */
export function replyText({ url, headers, body }: Reply): string {
  const stated = /;\s*charset=["']?([\w.:-]+)/i.exec(headers['content-type'] ?? '')?.[1]
  try {
    return decodeText(body, stated ?? declaredCharset(body))
  } catch (error) {
    throw new WebError(`${url.host} sent an answer that cannot be read: ${messageOf(error)}`)
  }
}
