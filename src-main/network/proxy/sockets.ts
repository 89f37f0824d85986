/**
 * The three steps of a way out: a TCP connection, a proxy's CONNECT tunnel, and TLS. Each ends its socket once its
 * signal aborts. They are apart so that a test of the connection can name the one that fails.
 */
import { EventEmitter, once } from 'node:events'
import type { ClientRequest } from 'node:http'
import { connect, isIP, type LookupFunction, type Socket } from 'node:net'
import { connect as connectTls, type SecureContext, type TLSSocket } from 'node:tls'
import { hostnameOf, portOf, type Proxy } from './choice.ts'
import { refusedTunnel, type TunnelAnswer } from './refusals.ts'

/** For each of a name's addresses but the last. Node gives up an address for good, by default after only 250 ms. */
export const EACH_ADDRESS = { autoSelectFamily: true, autoSelectFamilyAttemptTimeout: 3_000 }
const TCP = { noDelay: true, ...EACH_ADDRESS }
/** Spelled out, so that NODE_TLS_REJECT_UNAUTHORIZED cannot turn it off. */
const VERIFIED = { rejectUnauthorized: true }

/** Between two steps nobody else listens, and an error would end the process. */
const ignoringErrors = <S extends Socket>(socket: S): S => socket.on('error', () => undefined)

export async function openSocket(target: URL, signal: AbortSignal, lookup?: LookupFunction): Promise<Socket> {
  const socket = connect({ host: hostnameOf(target), port: portOf(target), ...TCP, lookup, signal })
  await once(ignoringErrors(socket), 'connect')
  return socket
}

/** A plain socket to the target. `secureContext` is for a proxy that is itself reached over TLS. */
export async function tunnel(
  proxy: Proxy,
  target: URL,
  signal: AbortSignal,
  secureContext?: SecureContext,
): Promise<Socket> {
  const { HttpsProxyAgent } = await import('https-proxy-agent')
  // The login is not put in the URL, which the library prints if DEBUG is set.
  const login = proxy.login && Buffer.from(`${proxy.login.username}:${proxy.login.password}`)
  const headers = {
    'Proxy-Connection': 'keep-alive',
    ...(login && { 'Proxy-Authorization': `Basic ${login.toString('base64')}` }),
  }
  const agent = new HttpsProxyAgent(proxy.url, { ...TCP, ...VERIFIED, secureContext, signal, headers })
  // Given a real request, the library would pass a proxy's refusal off as the server's own answer.
  const request = new EventEmitter() as ClientRequest
  const [[answer], socket] = await Promise.all([
    once(request, 'proxyConnect') as Promise<[TunnelAnswer]>,
    agent.connect(request, { host: hostnameOf(target), port: portOf(target), secureEndpoint: false }),
  ])
  if (answer.statusCode !== 200) throw refusedTunnel(proxy, `${target.hostname}:${portOf(target)}`, answer)
  return ignoringErrors(socket)
}

export async function secure(
  socket: Socket,
  target: URL,
  signal: AbortSignal,
  secureContext: SecureContext,
): Promise<TLSSocket> {
  const host = hostnameOf(target)
  const options = { host, servername: isIP(host) ? undefined : host, secureContext, ...VERIFIED, signal }
  const secured = connectTls({ socket, ...options })
  await once(ignoringErrors(secured), 'secureConnect')
  return secured
}
