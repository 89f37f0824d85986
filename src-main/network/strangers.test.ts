/** What someone who can reach the port, and does not run Tacit, can and cannot bring about. */
import { once } from 'node:events'
import { connect } from 'node:net'
import { RELAY_V2_HOP_CODEC, RELAY_V2_STOP_CODEC } from '@libp2p/circuit-relay-v2'
import { identify, type Identify } from '@libp2p/identify'
import type { Connection, StreamMuxer } from '@libp2p/interface'
import { multiaddr } from '@multiformats/multiaddr'
import { expect, test } from 'vitest'
import { WebSocket } from 'ws'
import { PROTOCOL } from './protocols.ts'
import { withLength } from './frames.ts'
import { MAX_FRAME_BYTES, type Stream } from './network.ts'
import { expectEcho, outsider, peer, portOf, record, until, WS } from './testing/peers.ts'
import { STRANGER_BYTES } from './workarounds/upkeep.ts'

async function visit() {
  const [organiser, stranger] = await Promise.all([
    peer(),
    outsider({ services: { identify: identify({ runOnConnectionOpen: false }) } }),
  ])
  const streams: Stream[] = []
  organiser.onStream((stream) => streams.push(stream))
  const connection = await stranger.dial(multiaddr(organiser.addresses()[0]))
  return {
    organiser,
    stranger,
    connection,
    streams,
    admit: () => organiser.setAdmitted([stranger.peerId.toString()]),
  }
}

/** Leaves one frame unfinished on each of so many streams that they pass the strangers' budget. */
async function hoard(connection: Connection) {
  const unfinished = withLength(new Uint8Array(MAX_FRAME_BYTES)).subarray(0, -1)
  const raws = await Promise.all(
    Array.from({ length: STRANGER_BYTES / MAX_FRAME_BYTES + 4 }, () => connection.newStream(PROTOCOL.link)),
  )
  for (const raw of raws) raw.send(unfinished)
  return raws
}

test('an oversized frame ends the stream with its fault', async () => {
  const { connection, streams } = await visit()
  ;(await connection.newStream(PROTOCOL.link)).send(Buffer.from('ffffffff', 'hex'))
  await until(() => streams[0])
  expect(await record(streams[0]).closed).toBe('sent an oversized frame')
})

test('frames are not held without end for a listener that has not come', async () => {
  const { connection, streams } = await visit()
  const raw = await connection.newStream(PROTOCOL.link)
  raw.send(new Uint8Array(4 * 5_000))
  await until(() => raw.status === 'reset')
  const { frames, closed } = record(streams[0])
  expect([await closed, frames]).toEqual(['sent too much too soon', []])
})

test('a stranger who hoards our memory is cut off, and a modest one is not', async () => {
  const { organiser, connection, streams } = await visit()
  const modest = await (await peer([])).dial(organiser.id, organiser.addresses())
  await hoard(connection)
  await until(() => connection.status !== 'open')
  await modest.send(Uint8Array.of(7))
  const { frames } = record(streams[0])
  await until(() => frames[0]?.[0] === 7)
})

test('an admitted peer may send as much', async () => {
  const { connection, streams, admit } = await visit()
  admit()
  for (const raw of await hoard(connection)) raw.send(Uint8Array.of(0))
  await until(() => streams.length > STRANGER_BYTES / MAX_FRAME_BYTES)
  const received = streams.map(record)
  await until(() => received.every(({ frames }) => frames.length === 1))
})

test('not even an admitted peer can have a yamux frame of a gigabyte collected', async () => {
  const { connection, admit } = await visit()
  admit()
  const { muxer } = connection as Connection & { muxer: StreamMuxer & { send(bytes: Uint8Array): void } }
  muxer.send(Buffer.from('000000000000000140000000', 'hex'))
  for (let i = 0; i < 12; i++) muxer.send(new Uint8Array(MAX_FRAME_BYTES))
  await until(() => connection.status !== 'open')
})

test('only an admitted peer is told our addresses, or may start a hole punch', async () => {
  const { organiser, stranger, connection, admit } = await visit()
  const ask = () => (stranger.services.identify as Identify).identify(connection)
  const punch = async () => {
    const { bytes } = multiaddr('/dns4/localhost/tcp/1')
    const raw = await connection.newStream('/libp2p/dcutr')
    // A CONNECT message with one address. Nothing is dialled before a SYNC, which never comes.
    raw.send(Uint8Array.of(4 + bytes.length, 8, 100, 18, bytes.length, ...bytes))
    return (await raw[Symbol.asyncIterator]().next()).value.byteLength
  }
  await expect(ask()).rejects.toThrow()
  await expect(punch()).rejects.toThrow()
  admit()
  expect(await punch()).toBeGreaterThan(0)
  expect((await ask()).listenAddrs.map(String)).toEqual(organiser.addresses())
})

test('a stranger cannot pose as our relay', async () => {
  const { stranger, connection } = await visit()
  let asked = false
  await stranger.handle(RELAY_V2_HOP_CODEC, () => void (asked = true))
  const offer = await connection.newStream(RELAY_V2_STOP_CODEC).catch(() => undefined)
  await until(() => asked || !offer || offer.status === 'reset')
  expect(asked).toBe(false)
})

test('rubbish on a WebSocket port ends that socket and nothing else', async () => {
  const organiser = await peer([WS])
  const port = portOf(organiser.addresses()[0])
  for (const rubbish of [
    Buffer.from('ffffffffffff', 'hex'),
    Buffer.from('82ff000000000400000000000000', 'hex'),
  ]) {
    const socket = new WebSocket(`ws://127.0.0.1:${port}`)
    const [[response]] = await Promise.all([once(socket, 'upgrade'), once(socket, 'open')])
    response.socket.write(rubbish)
    await once(socket, 'close')
  }
  const mute = connect(port, '127.0.0.1').on('error', () => undefined)
  await expectEcho(await (await peer([])).dial(organiser.id, organiser.addresses()))
  await Promise.all([organiser.stop(), new Promise((resolve) => mute.resume().on('close', resolve))])
})
