/** What a node asks of its platform, which has TCP and WebSocket under Node, and only WebSocket in a page. */
import type { Agent, RequestListener } from 'node:http'
import type { LookupFunction } from 'node:net'
import type { Libp2pOptions } from 'libp2p'
import type { Arrivals } from './arrivals.ts'

export interface WebOptions {
  /** The way out. Without one, connections go straight, and only Node's own authorities are trusted. */
  agentFor?(url: URL): Agent
  /** Answers the requests that ask for no WebSocket. With it, a web server on this computer is believed about who calls. */
  onRequest?: RequestListener
}

/** For a node that dials on strangers' word. */
export interface Confinement {
  /** The address to dial in place of this one. Rejects if it may not be dialled. */
  route(address: string): Promise<string>
  lookup: LookupFunction
}

export type Transports = (
  options: WebOptions & { confinement?: Confinement },
  arrivals: Arrivals,
) => NonNullable<Libp2pOptions['transports']>
