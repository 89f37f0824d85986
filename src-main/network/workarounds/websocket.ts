/**
 * libp2p's WebSocket transport, mended. As it comes, it needs a global WebSocket that Node 20 lacks, lets
 * one malformed frame crash the process, accepts frames of 100 MB, and leaves aborted and silent sockets open.
 */
import { once } from 'node:events'
import type { IncomingMessage, RequestListener } from 'node:http'
import { isIP, type Server, type Socket } from 'node:net'
import type { Listener, MultiaddrConnection, Transport, Upgrader } from '@libp2p/interface'
import { webSockets, type WebSocketsComponents } from '@libp2p/websockets'
import type { Multiaddr } from '@multiformats/multiaddr'
import { WebSocket, type WebSocketServer } from 'ws'
import { isLoopbackIp, parseAddress, webSocketUrl } from '../address.ts'
import type { Arrivals } from '../arrivals.ts'
import { AttemptError } from '../outcome.ts'
import type { WebOptions } from '../transports.ts'

/** Above the largest write that a stream's window allows. */
const MAX_PAYLOAD = 8 * 1024 * 1024
const HANDSHAKE_MS = 10_000
/** The most that a caller may send before it has proved an identity. */
const HANDSHAKE_BYTES = 256 * 1024

type WebSocketTransport = Transport & {
  _connect(address: Multiaddr, options: { signal?: AbortSignal }): Promise<WebSocket>
}
type WebSocketListener = Listener & {
  server: Server
  wsServer: WebSocketServer
  httpRequestHandler: RequestListener
  onUpgrade(request: IncomingMessage, ...rest: unknown[]): void
}
type WebSocketConnection = MultiaddrConnection & {
  websocket: WebSocket & { _socket: Socket }
  sendReset(): void
}

export function webSocketTransport(
  components: WebSocketsComponents,
  web: WebOptions,
  arrivals: Arrivals,
): Transport {
  const transport = webSockets()(components) as WebSocketTransport
  const dial = transport.dial.bind(transport)
  const createListener = transport.createListener.bind(transport)
  transport._connect = (address, { signal }) => connect(address, web, signal)
  transport.dial = (address, options) =>
    dial(address, { ...options, upgrader: mendedUpgrader(options.upgrader) })
  transport.createListener = (options) => {
    const listener = createListener({
      ...options,
      upgrader: mendedUpgrader(options.upgrader),
    }) as WebSocketListener
    if (web.onRequest) behindWebServer(listener, web.onRequest)
    return bounded(listener, arrivals)
  }
  return transport
}

async function connect(multiaddr: Multiaddr, web: WebOptions, signal?: AbortSignal): Promise<WebSocket> {
  const address = parseAddress(multiaddr.toString())
  if (!address) throw new Error('Not a WebSocket address')
  const url = webSocketUrl(address)
  const socket = new WebSocket(url, {
    maxPayload: MAX_PAYLOAD,
    perMessageDeflate: false,
    agent: web.agentFor?.(url),
  })
  socket.once('unexpected-response', (_, { statusCode }) =>
    socket.emit(
      'error',
      new AttemptError('failed', `${url.host} answered with HTTP ${statusCode}, not as a relay does`),
    ),
  )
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

function mendedUpgrader(upgrader: Upgrader): Upgrader {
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
    upgradeInbound: (raw: WebSocketConnection, options: Options) => {
      const socket = raw.websocket._socket
      const check = (): void => void (socket.bytesRead > HANDSHAKE_BYTES && socket.destroy())
      socket.on('data', check)
      return upgrade(raw, () => upgrader.upgradeInbound(raw, options)).finally(() =>
        socket.off('data', check),
      )
    },
    upgradeOutbound: (raw: WebSocketConnection, options: Options) =>
      upgrade(raw, () => upgrader.upgradeOutbound(raw, options)),
  })
}

/** The last entry of X-Forwarded-For is the web server's own word. Those before it are the caller's. */
function behindWebServer(listener: WebSocketListener, onRequest: RequestListener): void {
  const onUpgrade = listener.onUpgrade.bind(listener)
  listener.httpRequestHandler = onRequest
  listener.onUpgrade = (request, ...rest) => {
    const caller = String(request.headers['x-forwarded-for']).split(',').at(-1)?.trim() ?? ''
    if (isIP(caller) && isLoopbackIp(request.socket.remoteAddress ?? ''))
      Object.defineProperty(request.socket, 'remoteAddress', { value: caller })
    onUpgrade(request, ...rest)
  }
}

function bounded(listener: WebSocketListener, arrivals: Arrivals): Listener {
  const sockets = new Set<Socket>()
  listener.wsServer.options.maxPayload = MAX_PAYLOAD
  listener.server.on('connection', (socket) => {
    sockets.add(socket)
    arrivals.add(socket, socket.remoteAddress ?? '', () => socket.destroy())
    socket.once('close', () => {
      sockets.delete(socket)
      arrivals.remove(socket)
    })
    // ws lifts the time-out once the socket has become a WebSocket.
    socket.setTimeout(HANDSHAKE_MS, () => socket.destroy())
  })
  // From here on it is counted as a connection, under the address that a web server has named. The way in which
  // libp2p accepts a WebSocket emits `headers`, and no `connection`.
  listener.wsServer.on('headers', (_, { socket }) => arrivals.remove(socket))
  const close = listener.close.bind(listener)
  listener.close = () => {
    for (const socket of sockets) socket.destroy()
    return close()
  }
  return listener
}
