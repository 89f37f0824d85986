/** A trustee on a real disk and a real network. It listens nowhere, and is reached only through its plans' relays. */
import { parseAddress, isLoopbackIp } from '../../network/address.ts'
import { Destinations, LOOPBACK } from '../../network/destinations.ts'
import { startNetwork } from '../../network/libp2p.ts'
import { AttemptError } from '../../network/outcome.ts'
import { Egress } from '../../network/proxy/egress.ts'
import { TIMING } from '../../session/rules/timing.ts'
import { ServerClock } from '../clock.ts'
import { TrusteeDisk } from './disk.ts'
import { Trustee } from './trustee.ts'

/** All of it can be handed to another thread. */
export interface TrusteeOptions {
  identity: Uint8Array
  folder: string
  maxBytes: number
  maxPlans: number
  /** Private networks at which it may dial other relays. */
  allowed: string[]
  /** Its own relay: the identity, the sockets that it listens on, and the addresses that it gives out. */
  relay: { peer: string; sockets: string[]; addresses: string[] }
  /** What to add to the system's clock. */
  clockOffset: number
}

export interface RunningTrustee {
  trustee: Trustee
  stop(): Promise<void>
}

/** Of the whole process. The largest plan takes about half of it. */
const MAX_MEMORY_BYTES = 1_500 * 2 ** 20

function isOnLoopbackAlone({ sockets, addresses }: TrusteeOptions['relay']): boolean {
  const hostnames = [...sockets, ...addresses].map((address) => parseAddress(address)?.hostname ?? '')
  return hostnames.every((hostname) => isLoopbackIp(hostname) || hostname === 'localhost')
}

export async function startTrustee(
  options: TrusteeOptions,
  warn: (message: string) => void,
): Promise<RunningTrustee> {
  const { identity, folder, maxBytes, maxPlans, allowed, relay, clockOffset } = options
  const destinations = new Destinations([...allowed, ...(isOnLoopbackAlone(relay) ? LOOPBACK : [])])
  const { lookup } = destinations
  const route = async (text: string): Promise<string> => {
    const address = parseAddress(text)
    // A circuit goes over the connection that there is to its relay, and opens none.
    if (text.includes('/p2p-circuit/')) return text
    if (!address || address.circuit) throw new AttemptError('denied', 'It is no address of a relay')
    if (address.peer === relay.peer) return `${relay.sockets[0]}/p2p/${relay.peer}`
    await destinations.resolve(address.hostname)
    return text
  }
  const mayUse = (address: string): Promise<boolean> =>
    route(address).then(
      () => true,
      // A name that cannot be looked up now is not refused, and is checked again whenever it is dialled.
      (error) => !(error instanceof AttemptError),
    )

  const disk = new TrusteeDisk(folder, identity, maxBytes)
  if (disk.discarded > 0)
    warn(
      `The trustee’s state is a copy, whose counts may be too low. Its ${disk.discarded} plans are erased, and their people will be asked again`,
    )
  const egress = new Egress({ ways: async () => ['direct'], lookup })
  const network = await startNetwork({
    identity,
    listen: [],
    agentFor: (url) => egress.agentFor(url),
    confinement: { route, lookup },
  })
  const trustee = new Trustee({
    identity,
    network,
    disk,
    timing: TIMING,
    maxPlans,
    clock: new ServerClock(folder, () => Date.now() + clockOffset),
    mayUse,
    isShortOfMemory: () => process.memoryUsage.rss() > MAX_MEMORY_BYTES,
    warn,
  })
  return {
    trustee,
    async stop() {
      trustee.close()
      await network.stop()
      egress.stop()
    },
  }
}
