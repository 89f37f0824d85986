/**
 * A relay keeps plans' boards, and is a circuit relay v2 for peers that cannot reach each other. Records are
 * encrypted and peers run Noise with each other through it, so it learns who talks to whom, when and how much,
 * and nothing of what they say.
 */
import {
  circuitRelayServer,
  RELAY_V2_HOP_CODEC,
  RELAY_V2_STOP_CODEC,
  type CircuitRelayService,
} from '@libp2p/circuit-relay-v2'
import type { Connection, PeerId } from '@libp2p/interface'
import type { Download } from '../../../shared/api/page.ts'
import { checkPublicAddress, remoteIpOf } from '../../network/address.ts'
import { sourceOf } from '../../network/fair-share.ts'
import { MAX_CIRCUITS } from '../../network/workarounds/muxer.ts'
import { createNode, type Node } from '../../network/node.ts'
import { MAX_BOARD_STREAMS, PROTOCOL } from '../../network/protocols.ts'
import {
  isGranted,
  accessRequestSchema,
  type AccessAnswer,
  type AccessRequest,
} from '../../network/relay-access.ts'
import { answerRequest } from '../../network/requests.ts'
import { FramedStream } from '../../network/framed-stream.ts'
import {
  onCircuit,
  tieReservationsToConnections,
  withBoundedBacklog,
} from '../../network/workarounds/relay-server.ts'
import { Boards } from './boards.ts'
import { Disk, type DiskOptions } from './disk.ts'
import { Grants, mayOpen, mayReach } from './grants.ts'
import { Guesses } from './guesses.ts'
import { Limits, SHARES } from './limits.ts'
import { Log, type RelayEvent } from './log.ts'
import { MailQueue, type MailOptions } from './mail/queue.ts'
import { serveMail } from './mail/service.ts'
import type { BuiltPage } from './page.ts'
import { answerForTrustee, type TrusteeDesk } from './trustee-desk.ts'
import { webSite } from './web.ts'

export interface RelayOptions {
  identity: Uint8Array
  listen: string[]
  /** Where others reach the relay, if not at the addresses it listens on. */
  announce?: string[]
  /** Without one, anyone may use the relay. */
  token?: string
  /** Without one, it keeps no boards. */
  disk?: DiskOptions
  page?: BuiltPage
  /** Where the page says that the desktop app can be had. */
  downloads?: Download[]
  trustee?: TrusteeDesk
  mail?: MailOptions
  log?(event: RelayEvent): void
  now?(): number
  /** How long peers are told that a reservation lasts. */
  reservationMs?: number
}

export interface Relay {
  /** What peers give as their relay: each ends in the relay's identity. */
  addresses(): string[]
  /** The sockets that it listens on, whatever it announces. */
  sockets(): string[]
  readonly boards: Boards | undefined
  stop(): Promise<void>
}

/** libp2p's own limits refuse everyone alike, so they lie beyond those of limits.ts. */
const MAX_PEERS = 2 * SHARES.places.all
/** Long, because a peer reads the expiry by its own clock, and that may be hours out. */
const RESERVATION_MS = 7 * 24 * 3_600_000

type RelayNode = Node<{ relay: CircuitRelayService }>

export async function startRelay(options: RelayOptions): Promise<Relay> {
  const {
    identity,
    listen,
    announce = [],
    token,
    trustee,
    now = Date.now,
    reservationMs = RESERVATION_MS,
  } = options
  announce.forEach(checkPublicAddress)
  const log = new Log(options.log)
  const guesses = new Guesses(now)
  const warn = (message: string): void => log.warn(message)
  const disk = options.disk && new Disk(options.disk, now, warn)
  const grants = new Grants<Connection>(
    token,
    guesses,
    (board) => disk?.hasEnded(board) ?? false,
    ({ remotePeer }) => remotePeer.toString() === trustee?.identity.peer,
  )
  const troubles = async (): Promise<string[]> => {
    const states = {
      disk: disk?.state(),
      places: limits.isFull ? 'full' : 'ready',
      trustee: await trustee?.state(),
      mail: mail?.state,
    }
    return Object.entries(states).flatMap(([part, state = 'ready']) =>
      state === 'ready' ? [] : `${part} ${state}`,
    )
  }

  const node: RelayNode = await createNode({
    identity,
    listen,
    maxConnections: MAX_PEERS,
    services: {
      relay: circuitRelayServer({
        // The default cuts a circuit after 128 KiB or two minutes. A run takes far more, and a lobby days.
        reservations: { applyDefaultLimit: false, maxReservations: MAX_PEERS, reservationTtl: reservationMs },
        maxInboundHopStreams: MAX_CIRCUITS,
        maxOutboundStopStreams: MAX_CIRCUITS,
      }),
    },
    onRequest: webSite({
      page: options.page,
      downloads: options.downloads ?? [],
      troubles,
      trustee: trustee?.identity,
    }),
    isStranger: (connection) => !grants.of(connection),
    isWanted: ({ remotePeer }): boolean => node.libp2p.services.relay.reservations.has(remotePeer),
    mayRelay(from, to): boolean {
      const [source, target] = [from, to].map((peer: PeerId) =>
        node.libp2p.getConnections(peer).flatMap((connection) => grants.of(connection) ?? []),
      )
      return source.some((one) => target.some((other) => mayReach(one, other, !!boards)))
    },
  })
  const { libp2p } = node
  const boards =
    disk &&
    new Boards(disk, (expired) => {
      log.expired(expired.length)
      for (const each of libp2p.getConnections()) if (!grants.revoke(each, expired)) node.upkeep.drop(each)
    })
  const limits = new Limits({ node, grants, warn, membersOf: (board) => boards?.membersOf(board) ?? [] })
  tieReservationsToConnections(libp2p)
  onCircuit(libp2p, (from, to, stream) => limits.circuitAsked(from, to, stream))

  const judge = (connection: Connection, request: AccessRequest): AccessAnswer => {
    const ip = remoteIpOf(connection)
    const { access, ended, boards: shown } = grants.show(connection, ip, request)
    if (guesses.isSpent(ip)) log.warn(`Too many wrong tokens came from ${ip}. It must wait`)
    if (!isGranted({ access })) return { access, ended }
    // libp2p sends circuits down a peer's oldest connection, which a peer that comes back has lost.
    node.dropOthers(connection)
    limits.admitted(shown)
    return { access, boards: disk?.state() ?? 'none', now: Math.round(now()) }
  }
  await libp2p.handle(
    PROTOCOL.access,
    (raw, from) =>
      answerRequest(new FramedStream(raw, from), accessRequestSchema, async (request) =>
        request ? judge(from, request) : { access: 'denied' },
      ),
    // One that is closing may still count.
    { maxInboundStreams: 4 },
  )
  if (boards)
    await libp2p.handle(
      PROTOCOL.board,
      (raw, from) => {
        const grant = grants.of(from)
        if (!grant) throw new Error('No token was shown')
        boards.accept(new FramedStream(limits.metered(raw), from), (board) => mayOpen(grant, board))
      },
      { maxInboundStreams: MAX_BOARD_STREAMS },
    )
  if (trustee)
    await libp2p.handle(PROTOCOL.trustee, (raw, from) =>
      answerForTrustee(new FramedStream(raw, from), sourceOf(remoteIpOf(from)), trustee, (secret) =>
        grants.opensTrustee(remoteIpOf(from), secret),
      ),
    )
  const mail = options.mail && new MailQueue(options.mail, now, warn)
  if (mail)
    await libp2p.handle(PROTOCOL.mail, (raw, from) =>
      serveMail(new FramedStream(limits.metered(raw), from), mail, (shown) =>
        grants.isSecret(remoteIpOf(from), shown, mail.options.secret),
      ),
    )
  for (const protocol of [RELAY_V2_HOP_CODEC, RELAY_V2_STOP_CODEC])
    libp2p.use(protocol, (raw, connection, next) => {
      if (!grants.of(connection)) throw new Error('No token was shown')
      next(withBoundedBacklog(raw), connection)
    })
  await node.start()

  return {
    addresses: () =>
      (announce.length > 0 ? announce : node.addresses()).map((at) => `${at}/p2p/${libp2p.peerId}`),
    sockets: () => node.addresses(),
    boards,
    async stop() {
      // First, or a peer could find the service gone and take this for a node that is no relay at all.
      for (const connection of libp2p.getConnections()) node.upkeep.drop(connection)
      boards?.stop()
      await Promise.all([node.stop(), mail?.stop()])
    },
  }
}
