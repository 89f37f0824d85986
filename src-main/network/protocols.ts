/** The streams that Tacit opens over libp2p. Those that end in 1 are release 1.0's. */
export const PROTOCOL = {
  stream: '/tacit/link/2',
  access: '/tacit/relay-access/2',
  access1: '/tacit/relay-access/1',
  board: '/tacit/relay-board/2',
  trustee: '/tacit/relay-trustee/3',
  mail: '/tacit/relay-mail/3',
} as const

/** A connection to a relay carries a stream for each plan. */
export const MAX_BOARD_STREAMS = 512

/** Whether a stream failed to open because the other side speaks none of the protocols offered. */
export function isUnsupported(error: unknown): boolean {
  return error instanceof Error && error.name === 'UnsupportedProtocolError'
}
