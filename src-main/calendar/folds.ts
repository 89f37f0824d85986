/** Some programs fold a line in the middle of a UTF-8 character, and readers must mend that (RFC 5545, 3.1). */

const [CR, LF, SPACE, TAB] = Buffer.from('\r\n \t')
const continuesCharacter = (byte: number): boolean => (byte & 0xc0) === 0x80

/** Takes out those folds and no others. */
export function withWholeCharacters(bytes: Uint8Array): Uint8Array {
  const pieces: Uint8Array[] = []
  let from = 0
  for (let at = bytes.indexOf(LF); at >= 0; at = bytes.indexOf(LF, at + 1)) {
    const isFold = bytes[at + 1] === SPACE || bytes[at + 1] === TAB
    if (!isFold || !continuesCharacter(bytes[at + 2])) continue
    pieces.push(bytes.subarray(from, bytes[at - 1] === CR ? at - 1 : at))
    from = at + 2
  }
  return from === 0 ? bytes : Buffer.concat([...pieces, bytes.subarray(from)])
}
