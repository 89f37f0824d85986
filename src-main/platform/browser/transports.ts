/** A page can only dial, and only by WebSocket. */
import type { Transport } from '@libp2p/interface'
import { webSockets } from '@libp2p/websockets'
import type { Multiaddr } from '@multiformats/multiaddr'
import { parseAddress, webSocketUrl } from '../../network/address.ts'
import type { Transports } from '../../network/transports.ts'

/** By address: sockets that were opened before libp2p asked for them. */
const early = new Map<string, WebSocket>()

function socketTo(address: string): WebSocket | undefined {
  const parsed = parseAddress(address)
  if (!parsed || parsed.transport === 'tcp') return undefined
  const socket = new WebSocket(webSocketUrl(parsed))
  socket.binaryType = 'arraybuffer'
  // libp2p resets a connection with the close code 1006, for which a browser throws and leaves the socket open.
  socket.close = () => WebSocket.prototype.close.call(socket)
  return socket
}

/** A socket takes three round trips to open, during which the engine can start. */
export function openEarly(address: string): void {
  try {
    const socket = socketTo(address)
    if (socket) early.set(address, socket)
  } catch {
    // The dial itself will meet the same fault, and report it.
  }
}

async function connect(multiaddr: Multiaddr, { signal }: { signal?: AbortSignal }): Promise<WebSocket> {
  signal?.throwIfAborted()
  const address = multiaddr.toString()
  const waiting = early.get(address)
  early.delete(address)
  const socket = waiting && waiting.readyState <= WebSocket.OPEN ? waiting : socketTo(address)
  if (!socket) throw new Error('Not a WebSocket address')
  if (socket.readyState === WebSocket.OPEN) return socket
  return new Promise((resolve, reject) => {
    const giveUp = (): void => socket.close()
    signal?.addEventListener('abort', giveUp)
    socket.onclose = () => reject(signal?.reason ?? new Error('The WebSocket did not open'))
    socket.onopen = () => {
      signal?.removeEventListener('abort', giveUp)
      resolve(socket)
    }
  })
}

export const transportsFor: Transports = () => [
  (components) => Object.assign(webSockets()(components) as Transport, { _connect: connect }),
]
