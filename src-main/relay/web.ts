/** What a relay answers on its WebSocket port to requests for no WebSocket. None of them is logged. */
import type { RequestListener } from 'node:http'
import { TRUSTEE_PATH, type TrusteeIdentity } from '../network/trustees.ts'
import { joinPage, PAGE_POLICY, type Download } from './page.ts'

export interface Site {
  downloads: Download[]
  /** What keeps the relay from taking a new plan, as in "disk full". */
  troubles(): Promise<string[]>
  trustee?: TrusteeIdentity
}

export function webSite({ downloads, troubles, trustee }: Site): RequestListener {
  const page = joinPage(downloads)
  return ({ method, url = '' }, response) => {
    const answer = (status: number, body: string, type = 'text/plain'): void => {
      response.writeHead(status, {
        'Content-Type': `${type}; charset=utf-8`,
        'Content-Security-Policy': PAGE_POLICY,
        'X-Content-Type-Options': 'nosniff',
        'Referrer-Policy': 'no-referrer',
        'Cache-Control': 'no-store',
        Allow: 'GET, HEAD',
        Connection: 'close',
      })
      response.end(body)
    }
    const path = url.replace(/\/?(\?.*)?$/, '')
    if (method !== 'GET' && method !== 'HEAD') answer(405, 'This relay takes nothing by HTTP.\n')
    else if (path === '/join') answer(200, page, 'text/html')
    else if (path === TRUSTEE_PATH && trustee) answer(200, JSON.stringify(trustee), 'application/json')
    else if (path === '/health')
      void troubles().then((found) => answer(found.length > 0 ? 503 : 200, `${found.join('\n') || 'ok'}\n`))
    else answer(path === '' ? 200 : 404, 'This is a relay for Tacit.\n')
  }
}
