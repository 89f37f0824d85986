/** A connection to the relay that is being tried, under an identity of its own so that no plan's is disturbed. */
import { newIdentity } from '../identity.ts'
import { UnreachableError, type Network } from '../network.ts'
import { createNode, HANDSHAKE_MS } from '../node.ts'
import { attemptOf } from '../outcome.ts'
import { downloadVia } from '../proxy/download.ts'
import type { Egress } from '../proxy/egress.ts'
import { Deadlines } from '../race.ts'
import { askAccess, type Admission } from '../relay-access.ts'
import { openService } from '../services.ts'
import { isAtItsHostname, type TrusteeIdentity } from '../trustees.ts'
import type { Findings } from './findings.ts'

export interface Visit extends Pick<Network, 'dialService'> {
  address: string
  askAccess(token: string | undefined): Promise<Admission>
  isAtItsHostname(trustee: TrusteeIdentity): Promise<boolean>
}

export async function visitRelay(
  address: string,
  egress: Egress,
  examine: (visit: Visit) => Promise<Findings>,
): Promise<Findings> {
  const deadlines = new Deadlines()
  const node = await createNode({
    identity: await newIdentity(),
    listen: [],
    maxConnections: 1,
    services: {},
    agentFor: (url) => egress.agentFor(url),
    isStranger: () => false,
    isWanted: () => true,
  })
  try {
    await node.start()
    const connection = await node.connect(address, deadlines)
    return await examine({
      address,
      askAccess: (token) =>
        deadlines.within(HANDSHAKE_MS, (signal) => askAccess(connection, token ? [token] : [], signal)),
      dialService: (_, service) =>
        openService(connection, service).catch((error: unknown) => {
          throw new UnreachableError([attemptOf(address, error)])
        }),
      isAtItsHostname: (trustee) => isAtItsHostname({ ...trustee, address }, downloadVia(egress)),
    })
  } finally {
    await node.stop()
  }
}
