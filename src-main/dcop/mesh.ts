/**
 * A Channel among processes on this machine, over libp2p on loopback. Each starts a node and hands its contact
 * to a parent, who gives everyone the whole list.
 */
import { createHash } from 'node:crypto'
import { PeerFault } from '../solver/channel.ts'
import { delayStreams } from './delay.ts'
import { newIdentity } from '../network/identity.ts'
import { startNetwork } from '../network/libp2p.ts'
import { StreamChannel } from '../network/stream-channel.ts'
import type { Stream } from '../network/network.ts'

export interface MeshContact {
  id: string
  addresses: string[]
}

export interface MeshNode {
  readonly contact: MeshContact
  /** RunnerStreams up with all the others, once. `contacts` is the same for everyone, and gives the parties' order. */
  connect(contacts: MeshContact[]): Promise<StreamChannel>
  /** Leaves in good order: the others can still read what was sent. Ending otherwise fails their channels. */
  close(): Promise<void>
}

const GOODBYE = Uint8Array.of(0)
const CALL_MS = 60_000

/** `oneWayMs` delays every stream, and must be the same for all. */
export async function startMeshNode({ oneWayMs = 0 } = {}): Promise<MeshNode> {
  const identity = await newIdentity()
  const network = delayStreams(await startNetwork({ identity, listen: ['/ip4/127.0.0.1/tcp/0'] }), oneWayMs)
  const streams: Stream[] = []
  // Another party may get the list, and call, before this one has it.
  const calls = new Map<string, PromiseWithResolvers<Stream>>()
  const callFrom = (peer: string): PromiseWithResolvers<Stream> => {
    const call = calls.get(peer) ?? Promise.withResolvers()
    calls.set(peer, call)
    return call
  }
  network.onStream((stream) => callFrom(stream.peer).resolve(stream))

  async function connect(contacts: MeshContact[]): Promise<StreamChannel> {
    const ids = contacts.map(({ id }) => id)
    const self = ids.indexOf(network.id)
    if (self < 0) throw new RangeError('The contacts do not include this node')
    network.setAdmitted(ids)
    const run = createHash('sha256').update(ids.join()).digest().subarray(0, 16)
    const channel = new StreamChannel(self, ids.length, run, (to, frame) => streams[to].send(frame))

    const linking = contacts.map(async ({ id, addresses }, party) => {
      if (party === self) return
      const late = (): void => callFrom(id).reject(new PeerFault(party, 'did not connect'))
      const timer = party > self ? setTimeout(late, CALL_MS).unref() : undefined
      streams[party] = await (party > self ? callFrom(id).promise : network.dial(id, addresses))
      clearTimeout(timer)
      feed(channel, party, streams[party])
    })
    await Promise.all(linking)
    return channel
  }

  return {
    contact: { id: network.id, addresses: network.addresses() },
    connect,
    close() {
      streams.forEach((stream) => void stream.send(GOODBYE))
      return network.stop()
    },
  }
}

function feed(channel: StreamChannel, party: number, stream: Stream): void {
  let finished = false
  stream.listen({
    frame(frame) {
      if (frame[0] === GOODBYE[0]) finished = true
      else channel.accept(party, frame)
    },
    closed(fault) {
      if (!finished) channel.fail(new PeerFault(party, fault ?? 'left'))
    },
  })
}
