/**
 * What goes into an envelope: one additive share of a participant's tallies. Its tables are named by meeting
 * ids, so it stays usable while people and meetings come and go, and its size tells nothing of the answers.
 *
 * A share is the length of its header (4 bytes), the header in JSON, and a seed or the tables' 32-bit words.
 */
import * as z from 'zod'
import type { Answers } from '../../shared/answers/answers.ts'
import { LIMITS } from '../../shared/limits.ts'
import type { ResolvedPlan } from '../../shared/plan/plan.ts'
import { freshBytes, SEED_BYTES } from '../solver/mpc/random.ts'
import { bytesOf, joinWords, wordsOf, type Words } from '../solver/mpc/words.ts'
import { hex } from '../solver/sealed/output.ts'
import { expand, split } from '../solver/sealed/split.ts'
import {
  hardshipsIn,
  hasHardshipsIn,
  scopesIn,
  shapesIn,
  talliesOf,
  tallyLength,
  type Shape,
} from './tallies.ts'

const SHARING_BYTES = 8
const MOST_SHARES = 8
/** For each two meetings their tally, and for each meeting its tally and its hardships. */
const MOST_TABLES = (LIMITS.meetings * (LIMITS.meetings - 1)) / 2 + 2 * LIMITS.meetings

const headerSchema = z.strictObject({
  /** Random, and the same in shares that belong together. */
  sharing: z.string().regex(/^[0-9a-f]{16}$/),
  index: z.int().min(0),
  of: z.int().min(2).max(MOST_SHARES),
  /** The first share has the tables themselves. In a sharing of an earlier release that does not say so, the last has. */
  whole: z.literal(0).optional(),
  /** The name of each table, and its length in words. */
  tables: z.array(z.tuple([z.string(), z.int().min(1)])).max(MOST_TABLES),
})
type Header = z.output<typeof headerSchema>

export interface Share {
  /** By scope. Nothing for a pair with a meeting that its sender did not know of, whose table is zero. */
  tallies: (() => Words | undefined)[]
  /** By scope. Nothing where its sender gave none, as earlier releases did not always. */
  hardships: (() => Words | undefined)[]
}

const hardshipsName = ({ name }: Shape): string => `hardships ${name}`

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
  const required = plan.ifNone ? scopes.filter((scope) => hasHardshipsIn(scope, me)) : []
  const names = [...scopes.map(({ name }) => name), ...required.map(hardshipsName)]
  const words = [
    ...talliesOf(plan, me, answers, scopes),
    ...required.map((scope) => hardshipsIn(plan, answers, scope)),
  ]
  const { seeds, rests } = split(words, holders)
  const sharing = hex(freshBytes(SHARING_BYTES))
  const tables = names.map((name, at) => [name, words[at].length])
  // The first holder mostly keeps the board, and then need not pass the long share on.
  const bodies = [bytesOf(joinWords(rests)), ...seeds]
  return bodies.map((body, index) => {
    const header = Buffer.from(JSON.stringify({ sharing, index, of: holders, whole: 0, tables }))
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
export function sharingOf(share: Uint8Array): Pick<Header, 'sharing' | 'index' | 'of'> {
  const { sharing, index, of } = splitHeader(share).header
  return { sharing, index, of }
}

/** `scopes` are those that concern the sender. */
export function readShare(bytes: Uint8Array, sender: string, scopes: Shape[]): Share {
  const { header, body } = splitHeader(bytes)
  const { tables, whole = header.of - 1 } = header
  const isSeed = header.index !== whole
  const offsets = [0]
  for (const [, length] of tables) offsets.push(offsets[offsets.length - 1] + 4 * length)
  const due = isSeed ? SEED_BYTES : offsets[tables.length]
  if (body.length !== due) throw new Error(`The share has ${body.length} bytes where ${due} were due`)

  const titlesOf = ({ meetings }: Shape): string =>
    meetings.map(({ title }) => JSON.stringify(title)).join(' and ')
  const tableOf = (scope: Shape, name: string, length: number): (() => Words | undefined) => {
    const index = tables.findIndex(([each]) => each === name)
    if (index < 0) return () => undefined
    if (tables[index][1] !== length)
      throw new Error(`The share was made for other starts of ${titlesOf(scope)}, or another part in it`)
    return () =>
      isSeed ? expand(body, index, length) : wordsOf(body.subarray(offsets[index], offsets[index + 1]))
  }
  const unanswered = scopes.find(
    ({ meetings, name }) => meetings.length === 1 && !tables.some(([each]) => each === name),
  )
  if (unanswered) throw new Error(`The share has no answers for ${titlesOf(unanswered)}`)
  return {
    tallies: scopes.map((scope) => tableOf(scope, scope.name, tallyLength(scope, sender))),
    hardships: scopes.map((scope) => tableOf(scope, hardshipsName(scope), scope.count)),
  }
}

function splitHeader(share: Uint8Array): { header: Header; body: Uint8Array } {
  const bytes = Buffer.from(share.buffer, share.byteOffset, share.length)
  try {
    const end = 4 + bytes.readUInt32BE()
    const header = headerSchema.parse(JSON.parse(bytes.toString('utf8', 4, end)))
    if (header.index < header.of && end <= bytes.length) return { header, body: bytes.subarray(end) }
  } catch {
    // Its sender wrote it, so nothing of it is quoted.
  }
  throw new Error('The share has no readable header')
}
