/** What a relay answers on its WebSocket port to requests for no WebSocket. None of them is logged. */
import type { OutgoingHttpHeaders, RequestListener } from 'node:http'
import { extname } from 'node:path'
import { DOWNLOADS_FILE, type Download } from '../../../shared/api/page.ts'
import { TRUSTEE_PATH } from '../../../shared/api/trustees.ts'
import { TYPES } from '../../../shared/media-types.ts'
import type { TrusteeIdentity } from '../../network/trustees.ts'
import { brotliOf, uncompressed, gzipOf, INDEX, type BuiltPage, type PageFile } from './page.ts'

export interface Site {
  page?: BuiltPage
  downloads: Download[]
  /** What keeps the relay from taking a new plan, as in "disk full". */
  troubles(): Promise<string[]>
  trustee?: TrusteeIdentity
}

const TEXT = 'text/plain; charset=utf-8'
const JSON_TYPE = 'application/json'
const NOTHING_ALLOWED = "default-src 'none'; frame-ancestors 'none'"

function encoded(file: PageFile, accepted: string): { body: Buffer; headers: OutgoingHttpHeaders } {
  if (/\bbr\b/.test(accepted)) return { body: brotliOf(file), headers: { 'Content-Encoding': 'br' } }
  if (/\bgzip\b/.test(accepted)) return { body: gzipOf(file), headers: { 'Content-Encoding': 'gzip' } }
  return { body: uncompressed(file), headers: {} }
}

export function webSite({ page, downloads, troubles, trustee }: Site): RequestListener {
  return ({ method, url = '', headers: asked }, response) => {
    const answer = (
      status: number,
      body: string | Buffer,
      type = TEXT,
      more: OutgoingHttpHeaders = {},
    ): void => {
      response.writeHead(status, {
        'Content-Type': type,
        'Content-Length': Buffer.byteLength(body),
        'Content-Security-Policy': NOTHING_ALLOWED,
        'Cross-Origin-Opener-Policy': 'same-origin',
        'X-Content-Type-Options': 'nosniff',
        'X-Frame-Options': 'DENY',
        'Referrer-Policy': 'no-referrer',
        'Cache-Control': 'no-store',
        Allow: 'GET, HEAD',
        Connection: 'close',
        ...more,
      })
      response.end(body)
    }
    const path = url.replace(/\/?(\?.*)?$/, '')
    // The page names its files relatively, and is reached both as /join and as /join/.
    const name = path === '/join' ? INDEX : path.replace(/^\/(join\/)?/, '')
    const file = page?.files.find((each) => each.path === name)

    // A mail filter may escape a link's #, and then the browser sends what follows it.
    const escaped = /^\/join\/?%(?:25)*23([a-z2-7]+)/i.exec(path)?.[1]
    if (method !== 'GET' && method !== 'HEAD') answer(405, 'This relay takes nothing by HTTP.\n')
    else if (escaped) answer(303, '', TEXT, { Location: `/join#${escaped}` })
    else if (page && file) {
      const { body, headers } = encoded(file, String(asked['accept-encoding']))
      answer(200, body, TYPES[extname(name)] ?? TEXT, {
        ...headers,
        'Content-Security-Policy': page.policy,
        Vary: 'Accept-Encoding',
        // Their names change with their contents.
        ...(name.startsWith('assets/') && { 'Cache-Control': 'public, max-age=31536000, immutable' }),
      })
    } else if (name === DOWNLOADS_FILE) answer(200, JSON.stringify(downloads), JSON_TYPE)
    else if (path === TRUSTEE_PATH && trustee)
      // A page from any host checks whose trustee it is.
      answer(200, JSON.stringify(trustee), JSON_TYPE, { 'Access-Control-Allow-Origin': '*' })
    else if (path === '/health')
      void troubles().then((found) => answer(found.length > 0 ? 503 : 200, `${found.join('\n') || 'ok'}\n`))
    else answer(path === '' ? 200 : 404, 'This is a relay for Tacit.\n')
  }
}
