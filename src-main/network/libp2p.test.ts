import { randomBytes } from 'node:crypto'
import { describe, expect, test } from 'vitest'
import { InputError } from '../../shared/errors.ts'
import { newIdentity } from './identity.ts'
import { MAX_FRAME_BYTES, type Stream, type Network } from './network.ts'
import { someId } from './testing/ids.ts'
import { expectEcho, outcomes, peer, record, relay, TCP, until, wire, WS } from './testing/peers.ts'

const nextStream = (network: Network) => new Promise<Stream>((resolve) => network.onStream(resolve))

describe.each([
  ['TCP', TCP, 'direct'],
  ['WebSocket', WS, 'direct'],
  ['a relay on TCP', TCP, 'relay'],
  ['a relay on WebSocket', WS, 'relay'],
])('a stream over %s', (_, listen, route) => {
  async function linked() {
    const [a, b] = await Promise.all([peer([]), peer(route === 'direct' ? [listen] : [])])
    if (route === 'relay') {
      const { address } = await relay({ listen: [listen] })
      await Promise.all([a, b].map((each) => each.setRelays([{ address }])))
    }
    a.setAdmitted([b.id])
    b.setAdmitted([a.id])
    const [far, near] = await Promise.all([nextStream(b), a.dial(b.id, b.addresses())])
    return { a, b, near, far }
  }

  test('knows its peer, holds early frames, and delivers all that was queued before a stop', async () => {
    const { a, b, near, far } = await linked()
    expect([near.peer, near.route, far.peer, far.route]).toEqual([b.id, route, a.id, route])
    const frames = [0, 1, MAX_FRAME_BYTES, 70_000].map((size) => randomBytes(size))
    for (const frame of frames) void near.send(frame)
    await a.stop()
    const received = record(far)
    expect(await received.closed).toBeUndefined()
    expect(received.frames.map((frame, i) => Buffer.compare(frame, frames[i]))).toEqual([0, 0, 0, 0])
    await Promise.all([near.send(frames[1]), far.send(frames[1])])
  })

  test('carries more than its window, both ways at once', async () => {
    const { near, far } = await linked()
    const frame = randomBytes(MAX_FRAME_BYTES)
    const [atNear, atFar] = [record(near), record(far)]
    await Promise.all(
      [near, far].map(async (stream) => {
        for (let i = 0; i < 6; i++) await stream.send(frame)
      }),
    )
    await until(() => atNear.frames.length + atFar.frames.length === 12)
    expect([...atNear.frames, ...atFar.frames].every((each) => frame.equals(each))).toBe(true)
  })
})

test('a sender waits while nothing is taken, and is let go when the stream closes', async () => {
  const [a, b] = await Promise.all([peer([]), peer()])
  const line = await wire(b.addresses()[0])
  const stream = await a.dial(b.id, [line.address])
  const { closed } = record(stream)
  line.freeze()
  const sending = stream.send(new Uint8Array(MAX_FRAME_BYTES)).then(() => 'sent')
  expect(await Promise.race([sending, new Promise((resolve) => setTimeout(resolve, 200, 'held'))])).toBe(
    'held',
  )
  stream.close()
  expect([await sending, await closed]).toEqual(['sent', undefined])
})

test('a listener can hand over or close between two frames that came together', async () => {
  const [a, b] = await Promise.all([peer([]), peer()])
  const [far, near] = await Promise.all([nextStream(b), a.dial(b.id, b.addresses())])
  const log: string[] = []
  const second = {
    frame: ([byte]: Uint8Array) => (log.push(`second ${byte}`), far.close()),
    closed: () => log.push('closed'),
  }
  far.listen({ frame: ([byte]) => (log.push(`first ${byte}`), far.listen(second)), closed() {} })
  for (const byte of [1, 2, 3]) void near.send(Uint8Array.of(byte))
  await record(near).closed
  expect(log).toEqual(['first 1', 'second 2', 'closed'])
})

test('a failed dial says what each address met', async () => {
  const [a, b, other, gone] = await Promise.all([peer(), peer(), peer([TCP, WS]), peer([TCP, WS])])
  const closedPorts = gone.addresses()
  await gone.stop()
  const { address } = await relay()
  const addresses = [
    ...closedPorts,
    ...other.addresses(),
    ...a.addresses(),
    `${address}/p2p-circuit`,
    'nonsense',
  ]
  expect(await outcomes(a.dial(b.id, addresses))).toEqual([
    ...['refused', 'refused', 'wrong identity', 'wrong identity', 'wrong identity'],
    ...['not at the relay', 'failed'],
  ])
  await expect(a.dial(b.id, [])).rejects.toThrow('No address is known')
})

test('an address that never answers holds up neither the next nor a stop', async () => {
  const [a, b, silent] = await Promise.all([peer([]), peer(), wire()])
  await expectEcho(await a.dial(b.id, [silent.address, ...b.addresses()]))
  const hopeless = outcomes(a.dial(someId(1), [silent.address]))
  await until(() => silent.calls === 2)
  await a.stop()
  expect(await hopeless).toEqual(['failed'])
})

test('a peer is reached again after a restart, however often it was tried while away', async () => {
  const identity = await newIdentity()
  const [a, b] = await Promise.all([peer([]), peer([TCP], identity)])
  const addresses = b.addresses()
  const { closed } = record(await a.dial(b.id, addresses))
  await b.stop()
  await closed
  for (let i = 0; i < 20; i++) expect(await outcomes(a.dial(b.id, addresses))).toEqual(['refused'])
  await peer(addresses, identity)
  await expectEcho(await a.dial(b.id, addresses))
})

test('a connection that died without a word does not hold up a dial', async () => {
  const [a, b] = await Promise.all([peer([]), peer()])
  const line = await wire(b.addresses()[0])
  await expectEcho(await a.dial(b.id, [line.address]))
  line.freeze()
  await expectEcho(await a.dial(b.id, [line.address]))
  expect(line.calls).toBe(2)
})

test('both ends can dial at once, for several plans', async () => {
  const [a, b] = await Promise.all([peer(), peer()])
  const dials = Array.from({ length: 8 }, () => [a.dial(b.id, b.addresses()), b.dial(a.id, a.addresses())])
  await Promise.all(dials.flat().map(async (dial, i) => expectEcho(await dial, Uint8Array.of(i))))
})

test('31 peers from one address can call at the same moment', async () => {
  const organiser = await peer()
  const guests = await Promise.all(Array.from({ length: 31 }, () => peer([])))
  await Promise.all(
    guests.map(async (guest) => expectEcho(await guest.dial(organiser.id, organiser.addresses()))),
  )
})

test.each([TCP, WS])('a port in use on %s has an error of its own', async (listen) => {
  const taken = (await peer([listen])).addresses()
  await expect(peer([TCP, ...taken])).rejects.toMatchObject({
    code: 'EADDRINUSE',
    message: expect.stringMatching(/^Cannot listen on \S+: port \d+ is in use$/),
  })
})

test.each(['4001', '/ip4/127.0.0.1/udp/0', '/ip4/127.0.0.1/tcp/0/wss', '/ip4/192.0.2.1/tcp/0'])(
  'listening on %s is bad input',
  async (listen) => {
    const error = await peer([listen]).catch((error) => error)
    expect(error).toBeInstanceOf(InputError)
    expect(error.message).toContain(listen)
  },
)
