/** The text of a server's answer. */
import { normalizeEncoding } from '@exodus/bytes/encoding-browser.js'
import { decodeText } from '../../../shared/words/decode.ts'
import { declaredCharset } from '../../../shared/xml.ts'
import type { Reply } from './http.ts'

/** The header's charset goes before that of an XML declaration (RFC 7303, 3.2). As in a browser, an unknown one says nothing. */
export function replyText({ headers, body }: { headers: Reply['headers']; body: Uint8Array }): string {
  const stated = /;\s*charset=["']?([\w.:-]+)/i.exec(headers['content-type'] ?? '')?.[1]
  return decodeText(body, normalizeEncoding(stated ?? declaredCharset(body) ?? '') ?? undefined)
}
