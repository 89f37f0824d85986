/** What a stranger or one invitee can throw at a relay, for its tests and its benchmark. Each floods only `address`, on loopback. */
import { once } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import { noise } from '@chainsafe/libp2p-noise'
import { yamux } from '@chainsafe/libp2p-yamux'
import { RELAY_V2_HOP_CODEC as HOP, RELAY_V2_STOP_CODEC as STOP } from '@libp2p/circuit-relay-v2'
import type { Connection, Libp2p, Stream } from '@libp2p/interface'
import { tcp } from '@libp2p/tcp'
import { multiaddr } from '@multiformats/multiaddr'
import { base58 } from '@scure/base'
import { createLibp2p } from 'libp2p'
import { WebSocket } from 'ws'
import { isLoopbackIp, parseAddress } from '../../../network/address.ts'
import { PROTOCOL } from '../../../network/protocols.ts'
import { askAccess } from '../../../network/relay-access.ts'

export interface Target {
  /** The relay's addresses for TCP and for WebSocket. */
  tcp: string
  ws: string
  ticket: string
}

export interface Flood {
  /** How much of what it asked for the relay still gives it. */
  held(): number
  stop(): Promise<unknown>
}

const MIB = 2 ** 20
const ignore = () => undefined
const answerOn = (stream: Stream) => Promise.race([once(stream, 'message'), once(stream, 'close')])

function portOf(address: string) {
  const { hostname, port } = parseAddress(address)!
  if (!isLoopbackIp(hostname)) throw new Error('A flood is only for a relay of one’s own, on loopback')
  return port
}

async function invitee({ tcp: address, ticket }: Target) {
  portOf(address)
  const node = await createLibp2p({
    transports: [tcp()],
    connectionEncrypters: [noise()],
    streamMuxers: [yamux()],
    connectionMonitor: { enabled: false },
  })
  const connect = async () => {
    const connection = await node.dial(multiaddr(address))
    await askAccess(connection, [ticket], AbortSignal.timeout(30_000))
    const stream = await connection.newStream(HOP)
    stream.send(Uint8Array.of(2, 8, 0))
    await answerOn(stream)
    await stream.close()
    return connection
  }
  return { node, connection: await connect().catch(ignore) }
}

async function circuit(from: Connection, to: string) {
  const id = base58.decode(to)
  const stream = await from.newStream(HOP, { maxOutboundStreams: 1_000 })
  stream.send(Uint8Array.of(id.length + 6, 8, 1, 18, id.length + 2, 10, id.length, ...id))
  await answerOn(stream)
  return stream
}

async function pour(stream: Stream, bytes: Uint8Array, times: number) {
  for (let k = 0; k < times && stream.status === 'open'; k++) {
    stream.send(bytes)
    while (stream.writableNeedsDrain && stream.status === 'open') await sleep(5)
  }
}

const stopAll = (people: { node: Libp2p }[]) =>
  Promise.all(people.map(({ node }) => Promise.resolve(node.stop()).catch(ignore)))
const openOf = (things: ({ status: string } | undefined)[]) =>
  things.filter((each) => each?.status === 'open').length

/** WebSockets that say nothing, each replaced when it is closed. They come from the same address as everyone else. */
export async function silentSockets({ ws }: Target, count = 300): Promise<Flood> {
  const sockets = new Set<WebSocket>()
  let isOver = false
  const open = () => {
    if (isOver) return
    const socket = new WebSocket(`ws://127.0.0.1:${portOf(ws)}`).on('error', ignore)
    sockets.add(socket.on('close', () => sockets.delete(socket) && setTimeout(open, 4_000)))
  }
  for (let k = 0; k < count; k++) await sleep(10).then(open)
  return {
    held: () => [...sockets].filter(({ readyState }) => readyState === WebSocket.OPEN).length,
    async stop() {
      isOver = true
      for (const socket of sockets) socket.terminate()
    },
  }
}

/** Circuits of 28 MiB each, to a receiver that reads nothing. */
export async function unreadCircuits(target: Target, count = 16): Promise<Flood> {
  const [from, to] = [await invitee(target), await invitee(target)]
  const takeAndPause = async (stream: Stream) => {
    await answerOn(stream)
    stream.send(Uint8Array.of(4, 8, 1, 32, 100))
    stream.pause()
  }
  await to.node.handle(STOP, takeAndPause, { maxInboundStreams: count })
  const streams: Stream[] = []
  for (let k = 0; k < count; k++) {
    const stream = await circuit(from.connection!, to.node.peerId.toString()).catch(ignore)
    if (stream) await pour(streams[streams.push(stream) - 1], new Uint8Array(MIB), 28).catch(ignore)
  }
  return { held: () => openOf(streams), stop: () => stopAll([from, to]) }
}

/** One ticket, shown by many identities that each take a place. */
export async function madeUpIdentities(target: Target, count = 1_024): Promise<Flood> {
  const all: Awaited<ReturnType<typeof invitee>>[] = []
  while (all.length < count)
    all.push(...(await Promise.all(Array.from({ length: 16 }, () => invitee(target)))))
  return { held: () => openOf(all.map(({ connection }) => connection)), stop: () => stopAll(all) }
}

/** Board streams that each carry all but the end of a frame of 1 MiB. */
export async function unfinishedFrames(target: Target, count = 400): Promise<Flood> {
  const from = await invitee(target)
  const frame = Buffer.alloc(MIB)
  frame.writeUInt32BE(MIB)
  const streams: Stream[] = []
  for (let k = 0; k < count; k++) {
    const stream = await from
      .connection!.newStream(PROTOCOL.board, { maxOutboundStreams: count })
      .catch(ignore)
    if (stream) await pour(streams[streams.push(stream) - 1], frame, 1).catch(ignore)
  }
  return { held: () => openOf(streams), stop: () => stopAll([from]) }
}

/** Circuits to one app of the same plan, on which nothing is said. */
export async function idleCircuits(target: Target, to: string, count = 300): Promise<Flood> {
  const people = [await invitee(target), await invitee(target)]
  const streams: (Stream | undefined)[] = []
  for (let k = 0; k < count; k++) streams.push(await circuit(people[k % 2].connection!, to).catch(ignore))
  return { held: () => openOf(streams), stop: () => stopAll(people) }
}
