import { peerIdFromPrivateKey } from '@libp2p/peer-id'
import { expect, test } from 'vitest'
import { InputError } from '../../shared/errors.ts'
import { checkRelayAddress, parseAddress } from './address.ts'
import { isPeerId, newIdentity, peerOfPublicKey, privateKeyOf } from './identity.ts'
import { someId } from './testing/ids.ts'

const ID = someId(1)

test('an id is spelt as libp2p spells it, and in no other way', async () => {
  const key = privateKeyOf(await newIdentity())
  const id = peerIdFromPrivateKey(key)
  expect(peerOfPublicKey(key.publicKey.raw)).toBe(id.toString())
  expect([id.toString(), someId(0), someId(255)].map(isPeerId)).toEqual([true, true, true])
  for (const text of ['', ID.slice(0, -1), `${ID}1`, ` ${ID}`, `${id.toCID()}`, `12D3KooW${'z'.repeat(44)}`])
    expect(isPeerId(text)).toBe(false)
})

test.each([
  '/ip4/192.0.2.1/tcp/4001',
  '/ip6/2001:db8::1/tcp/4001/ws',
  '/dns4/relay.example.org/tcp/443/wss',
  '/dns/relay.example.org/tcp/443/tls/ws',
])('a relay may be at %s', (socket) => {
  expect(checkRelayAddress(` ${socket}/p2p/${ID}/\n`)).toBe(`${socket}/p2p/${ID}`)
})

test.each([
  ['relay.example.org:4001', 'must look like'],
  ['/ip4/192.0.2.1/tcp/4001', 'must end in /p2p/'],
  [`/ip4/192.0.2.1/tcp/4001/p2p/${ID.slice(0, 30)}`, 'cut short'],
  [`/ip4/192.0.2.300/tcp/4001/p2p/${ID}`, 'must look like'],
  [`/ip4/192.0.2.1/tcp/65536/p2p/${ID}`, 'must look like'],
  [`/ip4/192.0.2.1/udp/4001/quic-v1/p2p/${ID}`, 'must look like'],
  [`/ip4/192.0.2.1/tcp/4001/p2p/${ID}/p2p-circuit`, 'must look like'],
  [`/ip4/0.0.0.0/tcp/4001/p2p/${ID}`, 'others can reach'],
  [`/ip4/192.0.2.1/tcp/0/p2p/${ID}`, 'others can reach'],
])('%s is no relay address', (text, cause) => {
  expect(() => checkRelayAddress(text)).toThrow(InputError)
  expect(() => checkRelayAddress(text)).toThrow(cause)
})

test('socket files, indirect names, paths and chains of relays are not addresses', () => {
  const circuit = `/p2p/${ID}/p2p-circuit`
  for (const text of [
    '/unix/tmp%2Fsocket',
    '/dnsaddr/example.org',
    '/dns4/user@example.org/tcp/80/ws',
    '/dns4/example.org/tcp/80/http-path/admin/ws',
    `/ip4/192.0.2.1/tcp/1${circuit}${circuit}`,
  ])
    expect(parseAddress(text)).toBeUndefined()
})
