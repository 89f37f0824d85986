/** The built interface and the headers that confine it, the same in a browser and in Electron. */
import { readFile } from 'node:fs/promises'
import { extname, join } from 'node:path'
import { TYPES } from '../../../shared/media-types.ts'
import { LIMITS } from '../../../shared/limits.ts'

/** The longest request that a page may send: the largest calendar in base64, with room to spare. */
export const MAX_REQUEST_BYTES = LIMITS.calendarBytes * 1.5

export interface Page {
  type: string
  body: Uint8Array<ArrayBuffer> | string
}

/** No part starts with a dot or holds an escape, so a path that matches stays inside its folder. */
const PLAIN_PATH = /^([\w-]+\/)*[\w-][\w.-]*$/

/** `path` is relative, and empty for the index. The interface is built beside the running bundle. */
export async function readPage(path: string): Promise<Page | undefined> {
  const file = path || 'index.html'
  const type = TYPES[extname(file)]
  if (!type || !PLAIN_PATH.test(file)) return undefined
  return readFile(join(__dirname, 'renderer', file)).then(
    (body) => ({ type, body }),
    () => undefined,
  )
}

/** Everything is denied but the page's own files and what `allowed` adds. */
export function pageHeaders(page: Page, allowed: Record<string, string> = {}): Record<string, string> {
  const policy = {
    'default-src': "'none'",
    'script-src': "'self'",
    'style-src': "'self'",
    'font-src': "'self'",
    'img-src': "'self' data:",
    'base-uri': "'none'",
    'form-action': "'none'",
    'frame-ancestors': "'none'",
    ...allowed,
  }
  return {
    'Content-Type': page.type,
    'Content-Security-Policy': Object.entries(policy)
      .map((directive) => directive.join(' '))
      .join('; '),
    'Cache-Control': 'no-store',
    'Cross-Origin-Opener-Policy': 'same-origin',
    'Cross-Origin-Resource-Policy': 'same-origin',
    'Referrer-Policy': 'no-referrer',
    'X-Content-Type-Options': 'nosniff',
  }
}
