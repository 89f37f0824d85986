/** Bytes to text, as browsers do it: by the byte-order mark, or else by the stated charset. Nothing is guessed. */
import { legacyHookDecode } from '@exodus/bytes/encoding-browser.js'
import { quoted } from '../checked.ts'
import { InputError } from '../errors.ts'

/** Stands in a text for bytes that its charset does not have. */
export const UNDECODED = '\ufffd'

/** Throws InputError only for a charset that nobody knows. */
export function decodeText(bytes: Uint8Array, charset = 'UTF-8'): string {
  try {
    return legacyHookDecode(bytes, charset)
  } catch {
    throw new InputError(`the encoding ${quoted(charset)} is unknown`)
  }
}

/** For a file with ids in it, where two that lost a letter would become one. UTF-16 with no mark shows as zeros. */
export function checkDecoded(text: string, charset = 'UTF-8'): string {
  const line = text.split('\n').findIndex((each) => each.includes(UNDECODED) || each.includes('\0'))
  if (line < 0) return text
  throw new InputError(`line ${line + 1}: this is not ${charset} text. Save the file with the encoding UTF-8`)
}
