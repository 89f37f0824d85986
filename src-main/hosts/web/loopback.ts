/**
 * An HTTP server that only its own user can use. Other machines cannot reach 127.0.0.1, other users of
 * this one lack the token, and other web sites fail the Host check (DNS rebinding) or the Origin check.
 * The token is the first part of every path, and no cookie: browsers show cookies to every port of a hostname.
 */
import { randomBytes, timingSafeEqual } from 'node:crypto'
import { once } from 'node:events'
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http'
import type { AddressInfo } from 'node:net'
import { WebSocketServer, type WebSocket } from 'ws'
import { InputError } from '../../../shared/errors.ts'
import { MAX_REQUEST_BYTES, pageHeaders, type Page } from './pages.ts'

export interface Site {
  page(path: string): Promise<Page | undefined>
  /** What the content security policy allows beyond the site's own files. */
  allowed(authority: string): Record<string, string>
  socket?(socket: WebSocket): void
}

export interface Loopback {
  /** Holds the token. */
  url: string
  /** Leads to `url`, once. For a browser's command line, which other users of the machine can read. */
  launchUrl: string
  close(): Promise<void>
}

const REFUSAL = 'Open the whole address that Tacit printed when it started.\n'
const PORT_FAULTS: Record<string, string> = { EADDRINUSE: 'is in use', EACCES: 'is not open to this user' }

const newSecret = (): string => `/${randomBytes(24).toString('base64url')}/`

function startsWithSecret(path: string, secret: string): boolean {
  const given = Buffer.from(path).subarray(0, secret.length)
  return given.length === secret.length && timingSafeEqual(given, Buffer.from(secret))
}

function fromOwnOrigin({ headers: { host, origin }, socket }: IncomingMessage): boolean {
  const own = ['127.0.0.1', 'localhost'].map((name) => new URL(`http://${name}:${socket.localPort}`))
  return own.some((url) => host === url.host && (origin === undefined || origin === url.origin))
}

export async function listenOnLoopback(site: Site, port = 0): Promise<Loopback> {
  const token = newSecret()
  const ticket = newSecret()
  let ticketUsed = false

  /** The path below the token, or undefined for a request that is refused. */
  function admit(request: IncomingMessage, secret: string): string | undefined {
    const [path] = (request.url ?? '').split('?')
    return fromOwnOrigin(request) && startsWithSecret(path, secret) ? path.slice(secret.length) : undefined
  }

  async function respond(request: IncomingMessage, response: ServerResponse): Promise<unknown> {
    if (!ticketUsed && admit(request, ticket) !== undefined) {
      ticketUsed = true
      return response.writeHead(303, { Location: token }).end()
    }
    const path = admit(request, token)
    if (path === undefined) return response.writeHead(403, { 'Content-Type': 'text/plain' }).end(REFUSAL)
    if (request.method !== 'GET' && request.method !== 'HEAD')
      return response.writeHead(405, { Allow: 'GET, HEAD' }).end()
    const page = await site.page(path)
    if (!page) return response.writeHead(404).end()
    return response.writeHead(200, pageHeaders(page, site.allowed(request.headers.host ?? ''))).end(page.body)
  }

  const sockets = new WebSocketServer({ noServer: true, maxPayload: MAX_REQUEST_BYTES })
  const server = createServer((request, response) => void respond(request, response))
  server.on('upgrade', (request, socket, head) => {
    socket.on('error', () => socket.destroy())
    if (site.socket && request.headers.origin !== undefined && admit(request, token) === 'api')
      sockets.handleUpgrade(request, socket, head, site.socket)
    else socket.end('HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n', () => socket.destroy())
  })

  await once(server.listen(port, '127.0.0.1'), 'listening').catch((error: NodeJS.ErrnoException) => {
    const fault = PORT_FAULTS[error.code ?? '']
    throw fault ? new InputError(`--port: ${port} ${fault}; choose another, or 0 for any free one`) : error
  })
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`
  return {
    url: origin + token,
    launchUrl: origin + ticket,
    async close() {
      const closed = once(server.close(), 'close')
      for (const socket of sockets.clients) socket.terminate()
      server.closeAllConnections()
      await closed
    },
  }
}
