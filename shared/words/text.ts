/** Text for terminals, headers, pages and file names, where it must stay text. */

/** Replaces what a terminal would obey: control characters, line breaks and direction overrides. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Zl}\p{Zp}\u202a-\u202e\u2066-\u2069]/gu, '\ufffd')
}

/** For a header of a mail, or anywhere else that a line break would start something new. */
export function oneLine(text: string): string {
  return printable(text.replace(/[\s\u0085]+/g, ' ')).trim()
}

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`)
}

/** A name that is one plain file on Windows, macOS and Linux. */
export function fileName(title: string, extension: string): string {
  const words = title.replace(/[^\p{L}\p{M}\p{N}_-]+/gu, ' ').replace(/^[\s-]+/, '')
  const stem = [...words].slice(0, 60).join('').trim()
  const reserved = /^(con|prn|aux|nul|com\p{N}|lpt\p{N})?$/iu.test(stem)
  return `${reserved ? `Tacit ${stem}`.trim() : stem}.${extension}`
}

/** As in "Ana, Ben and Cy". */
export function listed(names: string[]): string {
  return names.length < 2 ? names.join('') : `${names.slice(0, -1).join(', ')} and ${names.at(-1)}`
}
