/** A network and its discovery in a process of their own, driven by the test that started it. */
import '../../src-main/platform/node/polyfills.ts'
import { startDiscovery } from '../../src-main/network/discovery/discovery.ts'
import { newIdentity } from '../../src-main/network/identity.ts'
import { startNetwork } from '../../src-main/network/libp2p.ts'
import type { Discovery, Stream } from '../../src-main/network/network.ts'

async function serve() {
  const network = await startNetwork({ identity: await newIdentity(), listen: process.argv.slice(2) })
  network.onStream((stream) => stream.listen({ frame: (frame) => void stream.send(frame), closed() {} }))
  let discovery: Discovery | undefined
  let stream: Stream
  const calls = {
    browse: () => void (discovery = startDiscovery(network)),
    announce: (announcements) => discovery!.announce(announcements),
    sightings: () => discovery!.sightings(),
    dial: async (peer, addresses) => (stream = await network.dial(peer, addresses)).route,
    /** The route of a stream that may use only the connections that are open already. */
    routeTo: (peer) => network.dial(peer, []).then((opened) => (opened.close(), opened.route)),
    /** Whether the last stream dialled still carries a frame there and back. */
    echo: () =>
      new Promise((resolve) => {
        stream.listen({ frame: () => resolve(true), closed: () => resolve(false) })
        void stream.send(Uint8Array.of(1))
      }),
    stop: async () => void (await Promise.all([discovery?.stop(), network.stop()])),
  }
  process.on('message', async ([name, ...args]: [string, ...unknown[]]) => {
    const result = Promise.resolve(name in calls ? calls[name](...args) : network[name](...args))
    process.send!({ value: await result.catch((error) => error.message) })
    if (name === 'stop') process.disconnect()
  })
  process.send!({ value: network.id })
}

void serve()
