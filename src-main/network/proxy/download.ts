import { httpRequest } from '../../platform/node/http.ts'
import type { Fetcher } from '../trustees.ts'
import type { Egress } from './egress.ts'

/** For the small files that a relay serves. */
export function downloadVia(egress: Pick<Egress, 'agentFor'>): Fetcher {
  return async (url, { ms, bytes }) => {
    const limits = { signal: AbortSignal.timeout(ms), bodyFor: [200], maxBytes: bytes }
    const response = await httpRequest(url, { agent: egress.agentFor(url), ...limits }).catch(() => undefined)
    return response?.status === 200 ? response.body : undefined
  }
}
