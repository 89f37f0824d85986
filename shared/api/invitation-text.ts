/**
 * Finds an invitation's code in whatever mail has made of its link. Filters wrap a link in one of their own, often
 * several times over, and each escapes its marks in some way. None touches letters or digits, and a code has nothing
 * else. So no wrapper has to be understood, and nothing is fetched.
 */
import { base64urlnopad } from '@scure/base'

export const APP_LINK = 'tacit://join/'

/**
 * A slash, colon or hash, perhaps escaped again and again: as %23 or %2523 by Safe Links, search redirects and
 * Proofpoint's first form, as -23 or _ by its second, and as * or *23 by its third.
 */
const MARKS = String.raw`(?:[/:#_]|[%*-](?:2[35adf]|3a|5f)*)+`
/** Every code begins with an "a", which holds the high bits of its version. */
const START = new RegExp(
  String.raw`tacit:/*join/|/join/?#|(?:[/_*]|2f|2a|5f)join${MARKS}(?=a[a-z2-7]{7})`,
  'i',
)
/** A link to a company's own copy of the page has only a hash before the code, which is then known by its length. */
const AFTER_HASH = /(?:[#*]|[%*-](?:2[5ad]){0,9}2[3a])(?=a[a-z2-7]{99})/i
const LINE_WRAPPING = /%(20|0[9ad]|3e)|&(gt|nbsp);|<w?br ?\/?>|[\s>|\p{Cf}]|=(?=\r?\n)/giu
/** Bing's redirect is the one that hides its target. */
const IN_BASE64 = /u(?:=|[%*-](?:2[5ad])*3d)a1([\w-]+)/gi

/** What follows the target may be taken for part of it, and comes out as noise after the code. */
function decoded(target: string): string {
  const digits = target.replaceAll('-2D', '-').replaceAll('-5F', '_')
  return new TextDecoder().decode(base64urlnopad.decode(digits.padEnd(4 * Math.ceil(digits.length / 4), 'A')))
}

/** The letters and digits from each place where a code begins. A code knows its own length. */
export function codesIn(text: string): string[] {
  const joined = text.replace(LINE_WRAPPING, '')
  const plain = joined
    .split(START.test(joined) ? START : AFTER_HASH)
    .slice(1)
    .map((rest) => rest.replace(/[^a-z0-9]/gi, ''))
  return [...plain, ...[...joined.matchAll(IN_BASE64)].flatMap(([, target]) => codesIn(decoded(target)))]
}
