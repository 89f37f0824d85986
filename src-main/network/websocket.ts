/**
 * libp2p's WebSocket transport, mended. As it comes, it needs a global WebSocket that Node 18 and 20 lack, lets
 * one malformed frame crash the process, accepts frames of 100 MB, and leaves aborted and silent sockets open.
 */
import { once } from 'node:events'
import type { Server, Socket } from 'node:net'
import type { Listener, MultiaddrConnection, Transport, Upgrader } from '@libp2p/interface'
import { webSockets, type WebSocketsComponents } from '@libp2p/websockets'
import type { Multiaddr } from '@multiformats/multiaddr'
import { WebSocket, type WebSocketServer } from 'ws'
import { parseAddress } from './address.ts'

/** Above the largest write that a stream's window allows. */
const MAX_PAYLOAD = 8 * 1024 * 1024
const HANDSHAKE_MS = 10_000

type WebSocketTransport = Transport & { _connect: typeof connect }
type WebSocketListener = Listener & { server: Server; wsServer: WebSocketServer }
type WebSocketConnection = MultiaddrConnection & { websocket: WebSocket; sendReset(): void }

export function webSocketTransport(components: WebSocketsComponents): Transport {
  const transport = webSockets()(components) as WebSocketTransport
  const dial = transport.dial.bind(transport)
  const createListener = transport.createListener.bind(transport)
  transport._connect = connect
  transport.dial = (address, options) => dial(address, { ...options, upgrader: mending(options.upgrader) })
  transport.createListener = (options) =>
    bounded(createListener({ ...options, upgrader: mending(options.upgrader) }) as WebSocketListener)
  return transport
}

async function connect(multiaddr: Multiaddr, { signal }: { signal?: AbortSignal }): Promise<WebSocket> {
  const address = parseAddress(multiaddr.toString())
  if (!address) throw new Error('Not a WebSocket address')
  const { transport, host, port } = address
  const socket = new WebSocket(`${transport}://${host.includes(':') ? `[${host}]` : host}:${port}`, {
    maxPayload: MAX_PAYLOAD,
    perMessageDeflate: false,
  })
  socket.binaryType = 'arraybuffer'
  socket.on('error', () => socket.terminate())
  try {
    await once(socket, 'open', { signal })
    return socket
  } catch (error) {
    socket.terminate()
    throw error
  }
}

function mending(upgrader: Upgrader): Upgrader {
  const upgrade = async (raw: WebSocketConnection, next: () => Promise<unknown>): Promise<unknown> => {
    raw.websocket.on('error', (error) => raw.abort(error))
    raw.sendReset = () => raw.websocket.terminate()
    try {
      return await next()
    } catch (error) {
      raw.abort(error as Error)
      throw error
    }
  }
  type Options = Parameters<Upgrader['upgradeInbound']>[1]
  return Object.assign(Object.create(upgrader) as Upgrader, {
    upgradeInbound: (raw: WebSocketConnection, options: Options) =>
      upgrade(raw, () => upgrader.upgradeInbound(raw, options)),
    upgradeOutbound: (raw: WebSocketConnection, options: Options) =>
      upgrade(raw, () => upgrader.upgradeOutbound(raw, options)),
  })
}

function bounded(listener: WebSocketListener): Listener {
  const sockets = new Set<Socket>()
  listener.wsServer.options.maxPayload = MAX_PAYLOAD
  listener.server.on('connection', (socket) => {
    sockets.add(socket)
    socket.once('close', () => sockets.delete(socket))
    // ws lifts the time-out once the socket has become a WebSocket.
    socket.setTimeout(HANDSHAKE_MS, () => socket.destroy())
  })
  const close = listener.close.bind(listener)
  listener.close = () => {
    for (const socket of sockets) socket.destroy()
    return close()
  }
  return listener
}
