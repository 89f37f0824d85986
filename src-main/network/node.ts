/** The libp2p node under both a peer and a relay. It dials nothing of its own accord. */
import { noise } from '@chainsafe/libp2p-noise'
import type { Connection, Libp2p, MultiaddrConnection, PeerId, ServiceMap } from '@libp2p/interface'
import { multiaddr } from '@multiformats/multiaddr'
import { createLibp2p, type Libp2pOptions } from 'libp2p'
import { transportsFor } from '#platform/transports'
import { InputError, messageOf } from '../../shared/errors.ts'
import { checkListenAddress, remoteIpOf, isLoopbackIp, isWildcard, parseAddress } from './address.ts'
import { Arrivals, MAX_ARRIVALS } from './arrivals.ts'
import { privateKeyOf } from './identity.ts'
import { onFirstData } from './workarounds/first-data.ts'
import { muxer } from './workarounds/muxer.ts'
import type { Deadlines } from './race.ts'
import { joinWrites } from './workarounds/tuning.ts'
import { Upkeep, type UpkeepPolicy } from './workarounds/upkeep.ts'
import { internals, type Internals } from './workarounds/internals.ts'
import type { Confinement, WebOptions } from './transports.ts'

/** New connections a second from one IP address. libp2p allows 5, and a whole plan may sit behind one address. */
const MAX_CALLS = 128
/** For any sign that someone is there. */
export const CONNECT_MS = 10_000
/** For someone who is there. Giving up on a busy peer or relay and starting again would only add to its load. */
export const HANDSHAKE_MS = 30_000

export interface NodeOptions<Services extends ServiceMap> extends UpkeepPolicy, WebOptions {
  identity: Uint8Array
  listen: string[]
  maxConnections: number
  services: Libp2pOptions<Services>['services']
  transports?: Libp2pOptions['transports']
  confinement?: Confinement
  /** Which addresses libp2p's own services may dial. By default, none. */
  mayDial?(address: string): boolean
  /** At a relay, who may open a circuit to whom. */
  mayRelay?(from: PeerId, to: PeerId): boolean
}

export interface Node<Services extends ServiceMap = ServiceMap> {
  readonly libp2p: Libp2p<Services>
  readonly upkeep: Upkeep
  /** Opens a new connection to exactly this address. */
  connect(address: string, deadlines: Deadlines): Promise<Connection>
  /** Makes this the only connection to its peer. */
  dropOthers(connection: Connection): void
  /** Starts the services and opens the ports. Handlers and their gates must be in place before. */
  start(): Promise<void>
  /** The listening addresses on every interface that there is now. */
  addresses(): string[]
  stop(): Promise<void>
}

export async function createNode<Services extends ServiceMap>(
  options: NodeOptions<Services>,
): Promise<Node<Services>> {
  const listen = options.listen.map(checkListenAddress)
  const privateKey = privateKeyOf(options.identity)
  const upkeep = new Upkeep(options)
  const arrivals = new Arrivals()
  const { confinement } = options

  // getMultiaddrs() hides a public address until other peers have confirmed it, and we ask none.
  const addresses = (): string[] => {
    const all = [...new Set(transports.getAddrs().map(String))]
    const asked = listen.some(({ hostname }) => isLoopbackIp(hostname))
    const outward = all.filter((address) => !isLoopbackIp(parseAddress(address)?.hostname ?? ''))
    return outward.length === 0 ? all : [...new Set([...outward, ...(asked ? all : [])])]
  }
  const onSocket = (_: unknown, raw: MultiaddrConnection): boolean => {
    joinWrites(raw)
    upkeep.onSocket(raw)
    return false
  }
  const onArrival = (raw: MultiaddrConnection): boolean => {
    arrivals.add(raw, remoteIpOf(raw), () => raw.abort(new Error('Too many are calling')))
    onFirstData(raw, () => arrivals.heard(raw))
    raw.addEventListener('close', () => arrivals.remove(raw))
    return false
  }
  const onArrived = (_: unknown, raw: MultiaddrConnection): boolean => {
    arrivals.remove(raw)
    return false
  }

  type All = Services & { internals: Internals }
  const libp2p: Libp2p<All> = await createLibp2p<All>({
    start: false,
    privateKey,
    nodeInfo: { userAgent: 'tacit' },
    addresses: {
      announceFilter: () => addresses().map((address) => multiaddr(`${address}/p2p/${libp2p.peerId}`)),
    },
    transports: [...transportsFor(options, arrivals), ...(options.transports ?? [])],
    connectionEncrypters: [noise()],
    streamMuxers: [muxer],
    services: { ...options.services, internals } as Libp2pOptions<All>['services'],
    connectionMonitor: { enabled: false },
    connectionManager: {
      maxConnections: options.maxConnections,
      inboundConnectionThreshold: MAX_CALLS,
      // At its own limit libp2p refuses everyone. It counts those that were dropped for a moment longer.
      maxIncomingPendingConnections: 8 * MAX_ARRIVALS,
      inboundUpgradeTimeout: HANDSHAKE_MS,
      inboundStreamProtocolNegotiationTimeout: HANDSHAKE_MS,
      reconnectRetries: 0,
      // A /dnsaddr name would be looked up before the gate below is asked.
      resolvers: {},
    },
    connectionGater: {
      denyDialMultiaddr: (address) => !options.mayDial?.(address.toString()),
      denyOutboundRelayedConnection: (from, to) => !options.mayRelay?.(from, to),
      denyInboundConnection: onArrival,
      denyInboundUpgradedConnection: onArrived,
      denyInboundEncryptedConnection: onSocket,
      denyOutboundEncryptedConnection: onSocket,
    },
  })
  const { transports, stopTimer } = libp2p.services.internals
  libp2p.addEventListener('connection:open', ({ detail }) => upkeep.onConnection(detail))
  // libp2p remembers every peer that ever called.
  libp2p.addEventListener(
    'peer:disconnect',
    ({ detail }) => void libp2p.peerStore.delete(detail).catch(ignore),
  )

  const stop = async (): Promise<void> => {
    upkeep.stop()
    await libp2p.stop()
    stopTimer()
  }
  const start = async (): Promise<void> => {
    await libp2p.start()
    for (const { socket, hostname, port } of listen) {
      try {
        await transports.listen([multiaddr(socket)])
      } catch (error) {
        const reason = messageOf(error)
        // A system without IPv6 is no reason to give up the other addresses.
        const noIPv6 = isWildcard(hostname) && /EAFNOSUPPORT|EADDRNOTAVAIL/.test(reason)
        if (noIPv6 && transports.getAddrs().length > 0) continue
        await stop()
        throw listenError(socket, port, reason)
      }
    }
  }
  // Not libp2p's dial queue: that merges all dials to a peer, tries addresses one by one and reuses dead connections.
  // The way out times its own steps, so that it can say which one failed.
  const connect = (address: string, deadlines: Deadlines): Promise<Connection> =>
    deadlines.within(
      options.agentFor && parseAddress(address)?.transport !== 'tcp' ? HANDSHAKE_MS : CONNECT_MS,
      async (signal, allow) =>
        transports.dial(multiaddr((await confinement?.route(address)) ?? address), {
          signal,
          onProgress: ({ type }) => type === 'upgrader:encrypt-outbound-connection' && allow(HANDSHAKE_MS),
        }),
    )
  const dropOthers = (kept: Connection): void => {
    for (const other of libp2p.getConnections(kept.remotePeer)) if (other !== kept) upkeep.drop(other)
  }
  return { libp2p, upkeep, connect, dropOthers, start, addresses, stop }
}

/** libp2p puts the system's error code only into a message, with a stack trace. */
function listenError(socket: string, port: number, reason: string): Error {
  const code = /\bE[A-Z]{4,}\b/.exec(reason)?.[0]
  if (code === 'EADDRINUSE')
    return Object.assign(new Error(`Cannot listen on ${socket}: port ${port} is in use`), { code })
  const cause =
    code === 'EADDRNOTAVAIL'
      ? 'this computer has no such address'
      : `the system refused${code ? ` (${code})` : ''}`
  return Object.assign(new InputError(`Cannot listen on ${socket}: ${cause}`), { code })
}

export function ignore(): void {}
