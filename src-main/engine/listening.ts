/** Listens on the same port as last time, so that invitations and firewall rules stay good. */
import { startNetwork, type NetworkOptions, type RealNetwork } from '../network/libp2p.ts'
import type { Settings } from './settings.ts'

const DEFAULT_PORT = 47_315
const ALL_INTERFACES = '/ip4/0.0.0.0/tcp/0'
const ANY_PORT = /\/tcp\/0$/
/** Windows gives EACCES for a port that Hyper-V or WSL has reserved. */
const PORT_TAKEN = ['EADDRINUSE', 'EACCES']

export async function listen(
  node: Omit<NetworkOptions, 'listen'>,
  asked: { listen?: string[]; mdns: boolean },
  settings: Settings,
): Promise<RealNetwork> {
  const addresses = asked.listen ?? [ALL_INTERFACES]
  const usual = settings.values.network?.port ?? (asked.listen ? undefined : DEFAULT_PORT)
  const free = addresses.findIndex((address) => ANY_PORT.test(address))
  const pinned = addresses.map((address, k) =>
    k === free && usual ? address.replace(ANY_PORT, `/tcp/${usual}`) : address,
  )
  const network = await startNetwork({ ...node, listen: pinned }).catch((error: NodeJS.ErrnoException) => {
    if (!PORT_TAKEN.includes(error.code ?? '') || free < 0 || !usual) throw error
    return startNetwork({ ...node, listen: addresses })
  })
  const port = network
    .addresses()
    .map((address) => /\/tcp\/(\d+)$/.exec(address)?.[1])
    .find(Boolean)
  try {
    settings.update({
      network: { listen: asked.listen, mdns: asked.mdns, port: free >= 0 && port ? Number(port) : usual },
    })
  } catch (error) {
    await network.stop()
    throw error
  }
  return network
}
