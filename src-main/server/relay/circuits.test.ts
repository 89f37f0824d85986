import { circuitRelayServer, circuitRelayTransport } from '@libp2p/circuit-relay-v2'
import { identify } from '@libp2p/identify'
import { multiaddr } from '@multiformats/multiaddr'
import { expect, test } from 'vitest'
import { newIdentity } from '../../network/identity.ts'
import { MAX_FRAME_BYTES, type Network } from '../../network/network.ts'
import {
  expectEcho,
  outcomes,
  outsider,
  peer,
  relay,
  TCP,
  until,
  wire,
  WS,
} from '../../network/testing/peers.ts'

const states = (network: Network) => network.relays().map(({ state }) => state)
const reach = async (from: Network, to: Network) => expectEcho(await from.dial(to.id, to.addresses()))

async function behind(address: string, token?: string, identity?: Uint8Array) {
  const network = await peer([], identity)
  await network.setRelays([{ address, token }])
  return network
}

test('a relay with a token serves only those who hold it', async () => {
  const { address } = await relay({ token: 'right' })
  const [a, b, wrong, none] = await Promise.all(
    ['right', 'right', 'wrong', undefined].map((token) => behind(address, token)),
  )
  expect([a, b, wrong, none].flatMap(states)).toEqual(['ready', 'ready', 'denied', 'denied'])
  await reach(a, b)
  expect(await outcomes(a.dial(wrong.id, wrong.addresses()))).toEqual(['not at the relay'])
  expect(await outcomes(wrong.dial(b.id, b.addresses()))).toEqual(['denied'])

  await wrong.setRelays(['wrong', 'right'].map((token) => ({ address, token })))
  expect(states(wrong)).toEqual(['ready'])
  await reach(wrong, b)
})

test.each([
  [undefined, true],
  ['secret', false],
])('with token %s, plain libp2p that skips the asking is served: %s', async (token, served) => {
  const { address } = await relay({ token })
  const member = await behind(address, token)
  const plain = (listen: string[]) =>
    outsider({
      addresses: { listen },
      transports: [circuitRelayTransport()],
      services: { identify: identify() },
    })
  const succeeds = (attempt: Promise<unknown>) => attempt.then(Boolean, () => false)
  expect(await succeeds(plain([`${address}/p2p-circuit`]))).toBe(served)
  expect(await succeeds((await plain([])).dial(multiaddr(`${address}/p2p-circuit/p2p/${member.id}`)))).toBe(
    served,
  )
})

test('a relay that is not Tacit’s can be used too', async () => {
  const other = await outsider({ addresses: { listen: [TCP] }, services: { relay: circuitRelayServer() } })
  const address = other.getMultiaddrs()[0].toString()
  await reach(await behind(address), await behind(address))
})

test('a full plan fits, and one peer can hold a circuit to each of the others', async () => {
  const { address } = await relay({ token: 'plan' })
  const [organiser, ...guests] = await Promise.all(Array.from({ length: 32 }, () => behind(address, 'plan')))
  await until(() => [organiser, ...guests].flatMap(states).every((state) => state === 'ready'))
  await Promise.all(guests.map((guest, i) => (i % 2 ? reach(guest, organiser) : reach(organiser, guest))))
})

test('the token and the frames are not on the wire', async () => {
  const { address } = await relay({ token: 'open sesame' })
  const line = await wire(address)
  const [a, b] = await Promise.all([behind(line.address, 'open sesame'), behind(line.address, 'open sesame')])
  await expectEcho(await a.dial(b.id, b.addresses()), Buffer.from('a private matter'))
  expect(['/noise', 'open sesame', 'a private matter'].map((text) => line.seen().includes(text))).toEqual([
    true,
    false,
    false,
  ])
})

test('a direct way is preferred, and the relay is taken when it is silent', async () => {
  const { address } = await relay()
  const [a, b, c, silent] = await Promise.all([behind(address), peer(), behind(address), wire()])
  await b.setRelays([{ address }])
  expect(b.addresses().at(-1)).toBe(`${address}/p2p-circuit`)
  expect((await c.dial(b.id, [silent.address, `${address}/p2p-circuit`])).route).toBe('relay')
  expect((await c.dial(b.id, b.addresses())).route).toBe('direct')
  expect((await a.dial(b.id, b.addresses().reverse())).route).toBe('direct')
})

test('places are regained when a relay comes late or restarts', async () => {
  const identity = await newIdentity()
  const first = await relay({ identity, token: 't' })
  const again = () => relay({ identity, token: 't', listen: [first.address.split('/p2p/')[0]] })
  const a = await behind(first.address, 't')
  const seen: string[] = []
  a.onChange(() => seen.push(...states(a)))
  await first.stop()
  const b = await behind(first.address, 't')
  expect(await outcomes(b.dial(a.id, a.addresses()))).toEqual(['refused'])
  await until(() => seen.includes('unreachable'))
  await again()
  await until(() => seen.at(-1) === 'ready' && states(b)[0] === 'ready')
  await reach(a, b)
})

test('a peer that comes back is not looked for on the connection it lost', async () => {
  const [{ address }, identity] = await Promise.all([relay(), newIdentity()])
  const line = await wire(address)
  await behind(line.address, undefined, identity)
  line.freeze()
  await reach(await behind(address), await behind(address, undefined, identity))
})

test('two addresses of one relay share one place, and a relay can be left', async () => {
  const addresses = (await relay({ listen: [TCP, WS] })).addresses()
  const [a, b] = await Promise.all([peer([]), behind(addresses[1])])
  await a.setRelays([...addresses, 'nonsense'].map((address) => ({ address })))
  expect(states(a)).toEqual(['ready', 'ready', 'unreachable'])
  await reach(a, b)
  const circuits = a.addresses()
  await a.setRelays([])
  expect([a.relays(), a.addresses()]).toEqual([[], []])
  expect(await outcomes((await behind(addresses[0])).dial(a.id, circuits.slice(0, 1)))).toEqual([
    'not at the relay',
  ])
})

test('a circuit outlasts the time that its reservation was made for', async () => {
  const { address } = await relay({ reservationMs: 2_000 })
  const [a, b] = await Promise.all([behind(address), behind(address)])
  const stream = await a.dial(b.id, b.addresses())
  // The full run spans libp2p's default of two minutes, and several renewals.
  await new Promise((resolve) => setTimeout(resolve, process.env.TACIT_FULL ? 130_000 : 2_500))
  await expectEcho(stream)
  await reach(await behind(address), b)
}, 200_000)

test('a relay does not queue without end for a receiver that takes nothing', async () => {
  const { address } = await relay()
  const line = await wire(address)
  const receiver = await behind(line.address)
  const sender = await outsider({ transports: [circuitRelayTransport()], services: { identify: identify() } })
  await sender.dial(multiaddr(`${address}/p2p-circuit/p2p/${receiver.id}`))
  const [circuit] = sender
    .getConnections()
    .flatMap(({ streams }) => streams.filter(({ protocol }) => protocol.endsWith('/hop')))
  line.freeze()
  for (let i = 0; i < 48; i++) circuit.send(new Uint8Array(MAX_FRAME_BYTES))
  await until(() => circuit.status !== 'open' || circuit.writeBufferLength === 0)
  expect(circuit.status).toBe('reset')
})
