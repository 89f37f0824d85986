/**
 * A verdict: one part from each runner, all signed on the same call and the same commitments. A runner signs one
 * for a number, so while any runner is honest, all who read that number open the same shares. A keeper can still
 * hide a later verdict from someone, so every result carries its number.
 */
import { memoize } from '../../../shared/memoize.ts'
import { outputsFor, type Job } from '../../compute/job.ts'
import type { Computed } from '../../compute/run.ts'
import { parseFrame } from '../../network/json-frames.ts'
import { PeerFault } from '../../solver/channel.ts'
import { openingsSchema, type Call, type EntryOf } from '../model/entries.ts'
import type { Verdict } from '../model/overview.ts'
import type { SessionState } from '../model/state.ts'
import { hash } from './digest.ts'
import { seal, unseal } from './hpke.ts'

type Part = EntryOf<'verdict'>
type Openings = Computed['openings']

/** So that the size of someone's sealed openings says nothing of the shares in them. */
const BYTES_PER_OPENING = 200

/** What all the parts of one verdict have in common. */
export const statementOf = memoize(({ call, finished, commitments }: Part) =>
  hash('verdict', call, finished, commitments),
)

const contextOf = (board: string, call: Call, writer: string, reader: string): Buffer =>
  Buffer.from(hash('parcel', board, call.run, call.number, writer, reader), 'hex')

const pick = (openings: Openings, names: string[]): Openings =>
  Object.fromEntries(names.map((name) => [name, openings[name]]))

/** A runner's part. `keys` has the key of each counted person, in the call's order. */
export async function sealPart(
  board: string,
  self: string,
  { call, job, keys, solveMs }: { call: Call; job: Job; keys: string[]; solveMs: number },
  { finished, commitments, openings }: Computed,
): Promise<Part> {
  const sealedOpenings = call.counted.map(async ({ id, peer }, index) => {
    const names = outputsFor(job, id)
    const text = JSON.stringify(pick(openings, names)).padEnd(names.length * BYTES_PER_OPENING)
    return (await seal(keys[index], contextOf(board, call, self, peer), Buffer.from(text))).toString('base64')
  })
  // No participant has the empty id, so these are the outputs that someone who was left out may open.
  const common = pick(openings, outputsFor(job, ''))
  return {
    kind: 'verdict',
    call,
    finished,
    solveMs,
    commitments,
    common,
    sealedOpenings: await Promise.all(sealedOpenings),
  }
}

/** By runner, what it sealed to the counted person at that index. */
export function unsealOpenings(
  board: string,
  { self, keys }: SessionState,
  { call, parts }: Verdict,
  index: number,
): Promise<(Buffer | undefined)[]> {
  return Promise.all(
    parts.map(({ writer, entry }) => {
      const sealed = Buffer.from(entry.sealedOpenings[index] ?? '', 'base64')
      return unseal(keys, contextOf(board, call, writer, self), sealed)
    }),
  )
}

export function parseOpenings(text: Buffer | undefined, runner: number): Openings {
  const openings = text && parseFrame(openingsSchema, text)
  if (!openings) throw new PeerFault(runner, 'sent a share of the result that cannot be read')
  return openings
}
