/** The engine that every host runs: a home, a libp2p node and discovery, behind the API. */
import type { Api } from '../../shared/api/api.ts'
import type { OwnRelay } from '../../shared/api/routes.ts'
import { clockFrom } from '../../shared/time/clock.ts'
import { LiveCalendars } from './calendars/live.ts'
import { Connection } from './connection.ts'
import { Core } from './core.ts'
import { listen } from './listening.ts'
import { Mail, type MailSetup } from './mail/index.ts'
import { ownRelaysOf } from './parts.ts'
import { Settings } from './settings.ts'
import { startDiscovery } from '../network/discovery/discovery.ts'
import { newIdentity } from '../network/identity.ts'
import type { RealNetwork } from '../network/libp2p.ts'
import type { Network } from '../network/network.ts'
import { downloadVia } from '../network/proxy/download.ts'
import { isAtItsHostname } from '../network/trustees.ts'
import type { Trustee } from '../session/model/terms.ts'
import { TIMING } from '../session/rules/timing.ts'
import { Home } from '../store/home.ts'
import { identityIn, memoryStore } from '../store/store.ts'

export interface EngineOptions {
  /** Without one, nothing is stored. */
  home?: string
  /** By default all interfaces, on a stable port. With none, the peer is reached through relays only. */
  listen?: string[]
  mdns: boolean
  /** Listen as the home's last start did, where `listen` is not given, and use mDNS only if that did. */
  asBefore?: boolean
  relays?: OwnRelay[]
  /** Links to the trustees of new plans. */
  trustees?: string[]
  /** An HTTP proxy for WebSocket relays and calendar addresses. It goes before the stored one and the system's. */
  proxy?: string
  /** The system's proxy for an address, as a proxy script gives it: "PROXY host:3128; DIRECT". */
  resolveProxy?(url: string): Promise<string>
  /** 32 bytes that encrypt the stored files. */
  storageKey?: Uint8Array
  /** The instant at which the clock starts. By default it is the system's. */
  now?: number
  /** Lets a benchmark delay every stream. */
  wrapNetwork?: (network: Network) => Network
}

export interface Engine extends Api {
  close(): Promise<void>
}

export async function startEngine(options: EngineOptions): Promise<Engine> {
  const store = options.home === undefined ? memoryStore() : await Home.open(options.home, options.storageKey)
  let node: RealNetwork | undefined
  try {
    const settings = new Settings(store)
    const before = options.asBefore ? settings.values.network : undefined
    const mdns = options.mdns && (before?.mdns ?? true)
    const now = clockFrom(options.now)
    const relays = options.relays ?? []
    const connection = new Connection({
      ...options,
      store,
      env: process.env,
      ownRelays: () => ownRelaysOf({ relays, settings }),
      now,
      retry: () => node?.retryRelays(),
    })
    const { egress } = connection
    const identity = await identityIn(store, newIdentity)
    node = await listen(
      { identity, agentFor: (url) => egress.agentFor(url) },
      { listen: options.listen ?? before?.listen, mdns },
      settings,
    )
    const network = options.wrapNetwork?.(node) ?? node
    const discovery = mdns ? startDiscovery(network) : undefined
    const parts = {
      identity,
      store,
      settings,
      network,
      discovery,
      relays,
      trustees: options.trustees,
      checkTrustee: (trustee: Trustee) => isAtItsHostname(trustee, downloadVia(egress)),
      connection,
      liveCalendars: new LiveCalendars({ agentFor: (url) => egress.agentFor(url) }),
      startMail: (setup: MailSetup) => new Mail(setup),
      timing: TIMING,
      now,
    }
    const core = new Core(parts)
    return {
      call: (command, payload) => core.call(command, payload),
      subscribe: (listener) => core.subscribe(listener),
      close: () => core.close().finally(() => egress.stop()),
    }
  } catch (error) {
    await node?.stop()
    store.close()
    throw error
  }
}
