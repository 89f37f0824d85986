import { expect, onTestFinished, test } from 'vitest'
import { CIRCUIT } from './address.ts'
import { newIdentity } from './identity.ts'
import { startNetwork } from './libp2p.ts'
import { expectEcho, peer, relay } from './testing/peers.ts'

test.each([true, false])(
  'with relaysOnly %s, a peer is dialled past one’s own relay or not',
  async (relaysOnly) => {
    const [own, foreign, other] = await Promise.all([relay(), relay(), peer()])
    await other.setRelays([own, foreign].map(({ address }) => ({ address })))
    const network = await startNetwork({ identity: await newIdentity(), listen: [], relaysOnly })
    onTestFinished(() => network.stop())
    await network.setRelays([{ address: own.address }])
    for (const address of [foreign.address + CIRCUIT, other.addresses()[0]]) {
      const dialled = await network.dial(other.id, [address]).then(Boolean, () => false)
      expect(dialled, address).toBe(!relaysOnly)
    }
    await expectEcho(await network.dial(other.id, [own.address + CIRCUIT]))
  },
)
