/** A real trustee at real relays on loopback, and an organiser who hands it what no app would. */
import { expect, onTestFinished, test } from 'vitest'
import { scratch } from '../../../test/tacit.ts'
import { signerOfIdentity } from '../../board/signing.ts'
import { newIdentity } from '../../network/identity.ts'
import { relay, wire } from '../../network/testing/peers.ts'
import { ticketFor } from '../../network/ticket.ts'
import { RATION } from '../relay/guesses.ts'
import { person } from '../relay/testing/people.ts'
import { startTrustee } from './start.ts'

const TOKEN = 'the operator’s token'
const hex = (k: number) => `${k}`.padStart(32, '0')

async function trusteeAtRelay(announce?: string[]) {
  const identity = await newIdentity()
  const { id: peer } = signerOfIdentity(identity)
  const disk = { folder: scratch(), maxBytes: 1e9, keepMs: 1e9 }
  const desk = { identity: { name: 'North', peer } } as never
  const own = await relay({ token: TOKEN, disk, announce, trustee: desk })
  const [socket, relayPeer] = [own.sockets()[0], own.address.split('/p2p/')[1]]
  const { trustee, stop } = await startTrustee(
    {
      identity,
      folder: scratch(),
      maxBytes: 1e9,
      maxPlans: 100,
      allowed: [],
      relay: { peer: relayPeer, sockets: [socket], addresses: own.addresses() },
      clockOffset: 0,
    },
    () => {},
  )
  onTestFinished(stop)
  let count = 0
  const entrust = (access: { address: string; token?: string }) => {
    const plan = { trustee: peer, id: hex(count++), key: hex(0).repeat(2), relay: access }
    return trustee.entrust({ plan, organiser: peer, source: '' })
  }
  return { address: `${socket}/p2p/${relayPeer}`, entrust }
}

test.each([
  ['tokens', (k: number) => `guess ${k}`],
  ['tickets', (k: number) => `tacit-ticket.${hex(k).slice(16)}.${hex(k)}.${hex(k)}`],
])('made-up %s do not use up the guesses of the trustee’s address', async (_, madeUp) => {
  const { address, entrust } = await trusteeAtRelay()
  for (let k = 0; k <= RATION.guesses; k++)
    expect(await entrust({ address, token: madeUp(k) })).not.toBe('ready')
  expect((await person(address, ticketFor(TOKEN, hex(0)))).network.relays()[0].state).toBe('ready')
})

test('a trustee whose relay is announced to the world dials no other port of its machine', async () => {
  const { entrust } = await trusteeAtRelay(['/dns/relay.test/tcp/443/wss'])
  const service = await wire()
  const [socket] = service.address.split('/p2p/')
  const other = `/p2p/${signerOfIdentity(await newIdentity()).id}`
  const named = socket.replace('/ip4/127.0.0.1', '/dns4/localhost')
  for (const address of [socket, `${socket}/ws`, named, `${named}/ws`])
    expect(await entrust({ address: address + other })).toBe('relay-refused')
  expect(await entrust({ address: `${socket}${other}/p2p-circuit${other}` })).not.toBe('ready')
  expect(service.calls).toBe(0)
})
