/**
 * Outputs leave a run as committed shares. Every holder is bound to all its shares before it sees another's,
 * so it cannot choose one to suit them, nor give two parties different values: each gets the value that all
 * get, or can name who sent something else. A commitment is SHA-256 with a 128-bit salt, which hides the share.
 */
import { sha256 } from '#platform/crypto'
import { PeerFault, type Channel } from '../channel.ts'
import { Duplex } from '../mpc/duplex.ts'
import type { Mpc } from '../mpc/mpc.ts'
import { freshBytes } from '../mpc/random.ts'
import type { Labels } from '../mpc/secret.ts'
import { valuesOf } from '../mpc/vector.ts'

export const SALT_BYTES = 16
export const COMMITMENT_BYTES = 32

export interface Opening {
  share: number
  /** In hex. */
  salt: string
}

/** Both are by the output's name. Commitments are in hex. */
export type Commitments = Record<string, string>
export type Openings = Record<string, Opening>

/** Which run it is, and the parties who hold its shares. */
export interface Holding {
  run: string
  holders: number[]
}

export const hex = (bytes: Uint8Array): string => Buffer.from(bytes).toString('hex')

function commitmentTo(run: string, holder: number, name: string, { share, salt }: Opening): string {
  return hex(sha256(JSON.stringify(['tacit output', run, holder, name, share, salt])))
}

/** Commitments end to end, as they travel. */
export const packCommitments = (own: Commitments, names: string[]): Uint8Array =>
  Buffer.from(names.map((name) => own[name]).join(''), 'hex')

export const unpackCommitments = (bytes: Uint8Array, names: string[]): Commitments =>
  Object.fromEntries(
    names.map((name, at) => [name, hex(bytes.subarray(at * COMMITMENT_BYTES, (at + 1) * COMMITMENT_BYTES))]),
  )

/** A holder's part. It returns every holder's commitments and its own openings, none of which has left it. */
export async function commit(
  channel: Channel,
  { run, holders }: Holding,
  mpc: Mpc,
  outputs: Record<string, Labels>,
): Promise<{ commitments: Commitments[]; openings: Openings }> {
  const names = Object.keys(outputs)
  const openings: Openings = {}
  const own: Commitments = {}
  for (const name of names) {
    const [share] = valuesOf(mpc.summand(outputs[name]))
    openings[name] = { share, salt: hex(freshBytes(SALT_BYTES)) }
    own[name] = commitmentTo(run, channel.self, name, openings[name])
  }
  const message = packCommitments(own, names)
  for (const holder of holders) if (holder !== channel.self) await channel.send(holder, message)
  const commitments: Commitments[] = []
  for (const holder of holders) {
    const theirs =
      holder === channel.self ? message : await new Duplex(channel, holder).receiveBytes(message.length)
    commitments.push(unpackCommitments(theirs, names))
  }
  return { commitments, openings }
}

/** OPEN, to whoever was given every holder's opening: one output, `bits` wide. */
export function reveal(
  { run, holders }: Holding,
  commitments: Commitments[],
  openings: Openings[],
  name: string,
  bits: number,
): number {
  return holders.reduce((value, holder, place) => {
    const opening = openings[place]?.[name]
    if (!opening) throw new PeerFault(holder, 'left out a share of the result')
    if (commitmentTo(run, holder, name, opening) !== commitments[place]?.[name])
      throw new PeerFault(holder, 'changed its share of the result after committing to it')
    if (opening.share >>> 0 !== opening.share || opening.share >= 2 ** bits)
      throw new PeerFault(holder, 'sent a share of the result that is out of range')
    return value ^ opening.share
  }, 0)
}
