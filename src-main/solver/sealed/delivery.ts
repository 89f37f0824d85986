/** Output where everyone is online: each holder sends each party the openings that it may have. */
import type { Channel } from '../channel.ts'
import { Duplex } from '../mpc/duplex.ts'
import {
  COMMITMENT_BYTES,
  hex,
  packCommitments,
  SALT_BYTES,
  unpackCommitments,
  type Commitments,
  type Openings,
} from './output.ts'

const OPENING_BYTES = 4 + SALT_BYTES

/** What one holder has to give. `proven` and the commitments should be the same at all. */
export interface Delivery {
  proven: boolean
  commitments: Commitments[]
  openings: Openings
}

export function packDelivery({ proven, commitments, openings }: Delivery, names: string[]): Uint8Array {
  const opened = names.map((name) => {
    const bytes = Buffer.alloc(OPENING_BYTES)
    bytes.write(openings[name].salt, bytes.writeUInt32LE(openings[name].share), 'hex')
    return bytes
  })
  const committed = commitments.map((each) => packCommitments(each, names))
  return Buffer.concat([Uint8Array.of(Number(proven)), ...committed, ...opened])
}

/** Each holder vouches for all holders' commitments, so that none can show two parties different ones. */
export async function receiveDeliveries(
  channel: Channel,
  holders: number[],
  names: string[],
  own: Uint8Array | undefined,
): Promise<{ proven: boolean; commitments: Commitments[]; openings: Openings[] }> {
  const stride = names.length * COMMITMENT_BYTES
  const shared = 1 + holders.length * stride
  const messages: Buffer[] = []
  for (const holder of holders) {
    const duplex = new Duplex(channel, holder)
    const message =
      own && holder === channel.self ? own : await duplex.receiveBytes(shared + names.length * OPENING_BYTES)
    messages.push(Buffer.from(message))
  }
  const common = Buffer.from(own ?? messages[0]).subarray(0, shared)
  const differing = messages.findIndex((message) => !message.subarray(0, shared).equals(common))
  // Someone who holds nothing cannot tell which of the two is wrong.
  if (differing >= 0 && !own)
    throw new Error(`Parties ${holders[0] + 1} and ${holders[differing] + 1} disagree on how the run ended`)
  if (differing >= 0)
    throw new Duplex(channel, holders[differing]).fault('disagrees with another holder on how the run ended')

  const openingsIn = (message: Buffer): Openings =>
    Object.fromEntries(
      names.map((name, at) => {
        const bytes = message.subarray(shared + at * OPENING_BYTES, shared + (at + 1) * OPENING_BYTES)
        return [name, { share: bytes.readUInt32LE(), salt: hex(bytes.subarray(4)) }]
      }),
    )
  return {
    proven: common[0] === 1,
    commitments: holders.map((_, place) => unpackCommitments(common.subarray(1 + place * stride), names)),
    openings: messages.map(openingsIn),
  }
}
