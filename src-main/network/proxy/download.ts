import { once } from 'node:events'
import { get, type IncomingMessage } from 'node:http'
import { get as secureGet } from 'node:https'
import type { Fetcher } from '../trustees.ts'
import type { Egress } from './egress.ts'

export const downloadVia =
  (egress: Pick<Egress, 'agentFor'>): Fetcher =>
  async (url, { ms, bytes }) => {
    const options = { agent: egress.agentFor(url), signal: AbortSignal.timeout(ms) }
    const request = (url.protocol === 'https:' ? secureGet : get)(url, options)
    try {
      const [response] = (await once(request, 'response')) as [IncomingMessage]
      let body = Buffer.alloc(0)
      for await (const chunk of response) {
        body = Buffer.concat([body, chunk as Buffer])
        if (body.length > bytes) return undefined
      }
      return response.statusCode === 200 ? body : undefined
    } catch {
      return undefined
    } finally {
      request.on('error', () => undefined).destroy()
    }
  }
