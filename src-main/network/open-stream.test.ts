/** Real nodes that list Tacit's protocols under another version. test/wire.test.ts has whole programs. */
import { describe, expect, test } from 'vitest'
import { askAboutMail } from './mail.ts'
import { attemptsOf } from './network.ts'
import { PROTOCOL, WIRE } from './protocols.ts'
import { outsider, peer, relay, TCP, wire } from './testing/peers.ts'
import { askTrustee } from './trustees.ts'

async function speaking(ids: string[]) {
  const node = await outsider({ addresses: { listen: [TCP] } })
  await node.handle(ids, () => undefined)
  return { id: node.peerId.toString(), address: node.getMultiaddrs()[0].toString() }
}
const at = (version: number, ...ids: string[]) => speaking(ids.map((id) => id.replace(/\d+$/, `${version}`)))
const failed = (dial: Promise<unknown>) => dial.then(() => [], attemptsOf)
const mailAt = (network, address) => askAboutMail(network, { address, secret: '' }, { plan: '0'.repeat(32) })

describe.each([
  ['older', WIRE - 1, 'must update it'],
  ['newer', WIRE + 10, 'you must update yours'],
])('what is %s', (version, number, advice) => {
  const outdated = (program) => ({
    outcome: 'outdated',
    cause: expect.stringContaining(advice),
    mismatch: { program, version },
  })

  test('is known as an app without a wait for its silent addresses, and again on the open connection', async () => {
    const [network, other, silent] = await Promise.all([peer(), at(number, PROTOCOL.link), wire()])
    const attempts = await failed(network.dial(other.id, [silent.address, other.address]))
    expect(attempts).toMatchObject([outdated('app'), outdated('app')])
    expect(await failed(network.dial(other.id, []))).toMatchObject([outdated('app')])
  })

  test('is known as a relay, for a board and for a circuit', async () => {
    const [network, friend] = await Promise.all([peer(), peer()])
    const { address } = await at(number, PROTOCOL.access, PROTOCOL.board)
    await network.setRelays([{ address }])
    expect(network.relays()).toEqual([{ address, state: 'outdated', cause: expect.stringContaining(advice) }])
    expect(await failed(network.dialRelay(address))).toMatchObject([outdated('relay')])
    const circuit = `${address}/p2p-circuit`
    expect(await failed(network.dial(friend.id, [circuit]))).toMatchObject([outdated('relay')])
    expect((await network.dial(friend.id, [circuit, ...friend.addresses()])).route).toBe('direct')
  })

  test('is known when asked for a trustee or for mail, at one’s own relay or another', async () => {
    const [network, { address }] = await Promise.all([peer(), at(number, PROTOCOL.access)])
    for (const own of [[], [{ address }]]) {
      await network.setRelays(own)
      expect(await askTrustee(network, { address })).toEqual({ state: version })
      expect(await mailAt(network, address)).toEqual({ state: version })
    }
  })
})

test('nobody is told to update for a service that a relay lacks, or for a node that is not Tacit', async () => {
  const [network, { address }, foreign] = await Promise.all([peer(), relay(), speaking(['/chat/1'])])
  expect(await askTrustee(network, { address })).toEqual({ state: 'none' })
  expect(await mailAt(network, address)).toEqual({ state: 'none' })
  expect(await failed(network.dial(foreign.id, [foreign.address]))).toMatchObject([
    { outcome: 'not offered', cause: 'What answers there is not Tacit' },
  ])
})
