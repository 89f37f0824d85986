/** The streams that Tacit opens over libp2p. */

/** The version of all that apps and relays say to each other. Any change that the other side must know of raises it. */
export const WIRE = 4

export const PROTOCOL = {
  link: `/tacit/link/${WIRE}`,
  access: `/tacit/relay-access/${WIRE}`,
  board: `/tacit/relay-board/${WIRE}`,
  trustee: `/tacit/relay-trustee/${WIRE}`,
  mail: `/tacit/relay-mail/${WIRE}`,
} as const

/** A connection to a relay carries a stream for each plan. */
export const MAX_BOARD_STREAMS = 512

/** The highest version among a node's protocol ids. Undefined if none of them is Tacit's. */
export function wireAmong(ids: string[]): number | undefined {
  const versions = ids.flatMap((id) => /^\/tacit\/[\w-]+\/(\d+)$/.exec(id)?.[1] ?? []).map(Number)
  return versions.length > 0 ? Math.max(...versions) : undefined
}
