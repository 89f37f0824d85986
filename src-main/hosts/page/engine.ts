/** The engine as a page runs it: one plan, an identity for that plan alone, and no way out but the plan's relays. */
import { loadSolver } from '#platform/solver'
import type { Stay } from '../../../shared/api/views.ts'
import { Core } from '../../engine/core.ts'
import { needsApp, type Parts } from '../../engine/parts.ts'
import { Settings } from '../../engine/settings.ts'
import { newIdentity } from '../../network/identity.ts'
import { startNetwork } from '../../network/libp2p.ts'
import { isAtItsHostname, type Fetcher } from '../../network/trustees.ts'
import { hasKernels } from '../../platform/kernel.ts'
import { TIMING } from '../../session/rules/timing.ts'
import { identityIn } from '../../store/store.ts'
import { afterWrites } from './after-writes.ts'
import type { PageStore } from './store.ts'

const RUNNERS: (Stay | undefined)[] = ['holder', 'volunteer', 'everyone']

/** The browser chooses the proxy. */
const connection: Parts['connection'] = {
  handlers: { testConnection: needsApp, testTrustee: needsApp, setProxy: needsApp },
  view: () => ({ source: 'none', needsLogin: false }),
  onChange: () => {},
}

const download: Fetcher = async (url, { ms, bytes }) => {
  try {
    const signal = AbortSignal.timeout(ms)
    const response = await fetch(url, { signal, redirect: 'error', credentials: 'omit', cache: 'no-store' })
    const body = new Uint8Array(await response.arrayBuffer())
    return response.status === 200 && body.length <= bytes ? body : undefined
  } catch {
    return undefined
  }
}

export async function startPageEngine(store: PageStore): Promise<Core> {
  const identity = await identityIn(store, newIdentity)
  const network = await startNetwork({ identity, listen: [], relaysOnly: true })
  const core = new Core({
    identity,
    store,
    settings: new Settings(store),
    network: afterWrites(network, () => store.written),
    relays: [],
    checkTrustee: (trustee) => isAtItsHostname(trustee, download),
    connection,
    neverHolds: !store.durable || !hasKernels(),
    timing: TIMING,
    now: Date.now,
  })
  // So that the others need not wait for it once the run begins.
  core.subscribe((event) => {
    if (event.type === 'plan' && RUNNERS.includes(event.plan.stay)) loadSolver().catch(() => undefined)
  })
  return core
}
