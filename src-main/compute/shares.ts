/**
 * What goes into an envelope: one additive share of a participant's tallies. Its tables are named by meeting
 * ids, so it stays usable while people and meetings come and go, and its size tells nothing of the answers.
 *
 * A share is the length of its header (4 bytes), the header in JSON, and a seed or the tables' 32-bit words.
 */
import * as z from 'zod'
import type { Answers } from '../../shared/answers.ts'
import { LIMITS } from '../../shared/limits.ts'
import type { ResolvedPlan } from '../../shared/plan.ts'
import { freshBytes, SEED_BYTES } from '../solver/mpc/random.ts'
import { bytesOf, joinWords, wordsOf, type Words } from '../solver/mpc/words.ts'
import { hex } from '../solver/sealed/output.ts'
import { expand, split } from '../solver/sealed/split.ts'
import { scopesIn, shapesIn, talliesOf, tallyLength, type Shape } from './tallies.ts'

const SHARING_BYTES = 8
export const MOST_SHARES = 8

const headerSchema = z.strictObject({
  /** Random, and the same in shares that belong together. */
  sharing: z.string().regex(/^[0-9a-f]{16}$/),
  index: z.int().min(0),
  of: z.int().min(2).max(MOST_SHARES),
  /** Which share has the tables themselves, if not the last. */
  whole: z.literal(0).optional(),
  /** The name of each table, and its length in words. */
  tables: z.array(z.tuple([z.string(), z.int().min(1)])).max((LIMITS.meetings * (LIMITS.meetings + 1)) / 2),
})
type Header = z.output<typeof headerSchema>

type Place = Pick<Header, 'sharing' | 'index' | 'of'>

export interface Share extends Place {
  /** By scope. Nothing for a pair with a meeting that its sender did not know of, whose table is zero. */
  tallies: (() => Words | undefined)[]
}

/** One additive share for each holder. All but one are little more than a seed. */
export function shareAnswers(
  plan: ResolvedPlan,
  me: string,
  answers: Answers,
  holders: number,
): Uint8Array[] {
  if (!(holders >= 2 && holders <= MOST_SHARES))
    throw new RangeError(`Answers are shared among 2 to ${MOST_SHARES} holders, not ${holders}`)
  const scopes = scopesIn(plan.meetings, me)
  const { seeds, last } = split(talliesOf(plan, me, answers, scopes), holders)
  const sharing = hex(freshBytes(SHARING_BYTES))
  const tables = scopes.map((scope) => [scope.name, tallyLength(scope, me)])
  // The first holder mostly keeps the board, and then need not pass the long share on. Release 2 expects it last.
  const whole = plan.search ? 0 : undefined
  const bodies = seeds.toSpliced(whole ?? seeds.length, 0, bytesOf(joinWords(last)))
  return bodies.map((body, index) => {
    const header = Buffer.from(JSON.stringify({ sharing, index, of: holders, whole, tables }))
    const length = Buffer.alloc(4)
    length.writeUInt32BE(header.length)
    return new Uint8Array(Buffer.concat([length, header, body]))
  })
}

/** Throws an Error with the cause unless this is a well-formed share from that participant, usable in this plan. */
export function checkShare(plan: ResolvedPlan, participant: string, share: Uint8Array): void {
  if (!plan.participants.some(({ id }) => id === participant))
    throw new Error('The share is from someone who is not in the plan')
  readShare(share, participant, shapesIn(plan.meetings, participant))
}

/** Which share of which sharing this is. Shares that are not exactly one sharing add up to noise. Throws if it is malformed. */
export function placeOf(share: Uint8Array): Place {
  const { sharing, index, of } = parse(Buffer.from(share.buffer, share.byteOffset, share.length)).header
  return { sharing, index, of }
}

/** `scopes` are those that concern the sender. */
export function readShare(bytes: Uint8Array, sender: string, scopes: Shape[]): Share {
  const { header, body } = parse(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length))
  const { tables, whole = header.of - 1, ...place } = header
  const isSeed = place.index !== whole
  const offsets = [0]
  for (const [, length] of tables) offsets.push(offsets[offsets.length - 1] + 4 * length)
  const due = isSeed ? SEED_BYTES : offsets[tables.length]
  if (body.length !== due) throw new Error(`The share has ${body.length} bytes where ${due} were due`)

  const tallies = scopes.map((scope) => {
    const index = tables.findIndex(([name]) => name === scope.name)
    const titles = scope.meetings.map(({ title }) => JSON.stringify(title)).join(' and ')
    if (index < 0 && scope.meetings.length === 1) throw new Error(`The share has no answers for ${titles}`)
    if (index < 0) return () => undefined
    const length = tallyLength(scope, sender)
    if (tables[index][1] !== length)
      throw new Error(`The share was made for other starts of ${titles}, or another part in it`)
    return () =>
      isSeed ? expand(body, index, length) : wordsOf(body.subarray(offsets[index], offsets[index + 1]))
  })
  return { ...place, tallies }
}

function parse(bytes: Buffer): { header: Header; body: Uint8Array } {
  try {
    const end = 4 + bytes.readUInt32BE()
    const header = headerSchema.parse(JSON.parse(bytes.toString('utf8', 4, end)))
    if (header.index < header.of && end <= bytes.length) return { header, body: bytes.subarray(end) }
  } catch {
    // Its sender wrote it, so nothing of it is quoted.
  }
  throw new Error('The share has no readable header')
}
