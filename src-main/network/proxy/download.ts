import { exchange } from '../../platform/node/http.ts'
import type { Fetcher } from '../trustees.ts'
import type { Egress } from './egress.ts'

export function downloadVia(egress: Pick<Egress, 'agentFor'>): Fetcher {
  return async (url, { ms, bytes }) => {
    const limits = { signal: AbortSignal.timeout(ms), bodyFor: [200], maxBytes: bytes }
    const answer = await exchange(url, { agent: egress.agentFor(url), ...limits }).catch(() => undefined)
    return answer?.status === 200 ? answer.body : undefined
  }
}
