/** The three steps of a way out: a TCP connection, a proxy's CONNECT tunnel, and TLS. Each ends its socket if it fails. */
import { once } from 'node:events'
import { request, type IncomingMessage } from 'node:http'
import { connect, isIP, type LookupFunction, type Socket } from 'node:net'
import { connect as connectTls, type SecureContext, type TLSSocket } from 'node:tls'
import { hostOf, portOf, type Proxy } from './choice.ts'
import { refusedTunnel } from './refusals.ts'

const STEP_MS = 10_000
/** For each of a name's addresses but the last. Node gives up an address for good, by default after only 250 ms. */
export const EACH_ADDRESS = { autoSelectFamily: true, autoSelectFamilyAttemptTimeout: 3_000 }

export async function openSocket(target: URL, stop: AbortSignal, lookup?: LookupFunction): Promise<Socket> {
  const socket = connect({
    host: hostOf(target),
    port: portOf(target),
    noDelay: true,
    ...EACH_ADDRESS,
    lookup,
  })
  await within(socket, stop, once(socket, 'connect'))
  return socket
}

/** Turns a socket to a proxy into one to the target. */
export async function tunnel(socket: Socket, proxy: Proxy, target: URL, stop: AbortSignal): Promise<Socket> {
  const authority = `${target.hostname}:${portOf(target)}`
  const login =
    proxy.login && Buffer.from(`${proxy.login.username}:${proxy.login.password}`).toString('base64')
  const asking = request({
    createConnection: () => socket,
    method: 'CONNECT',
    path: authority,
    headers: {
      Host: authority,
      Connection: 'keep-alive',
      ...(login && { 'Proxy-Authorization': `Basic ${login}` }),
    },
  }).end()
  const [answer, , early] = (await within(socket, stop, once(asking, 'connect'))) as [
    IncomingMessage,
    Socket,
    Buffer,
  ]
  if (Math.floor((answer.statusCode ?? 0) / 100) !== 2) {
    socket.destroy()
    throw refusedTunnel(proxy, authority, answer)
  }
  if (early.length > 0) socket.unshift(early)
  return socket
}

export async function secure(
  socket: Socket,
  target: URL,
  secureContext: SecureContext,
  stop: AbortSignal,
): Promise<TLSSocket> {
  const host = hostOf(target)
  // Spelled out, so that NODE_TLS_REJECT_UNAUTHORIZED cannot turn it off.
  const options = { host, servername: isIP(host) ? undefined : host, secureContext, rejectUnauthorized: true }
  const secured = connectTls({ socket, ...options })
  await within(secured, stop, once(secured, 'secureConnect'))
  return secured
}

async function within<T>(socket: Socket, stop: AbortSignal, step: Promise<T>): Promise<T> {
  const end = (code: string): void => void socket.destroy(Object.assign(new Error(code), { code }))
  const timer = setTimeout(end, STEP_MS, 'ETIMEDOUT')
  const onStop = (): void => end('ECANCELED')
  // Between two steps nobody listens, and an error would end the process.
  socket.on('error', () => undefined)
  if (stop.aborted) onStop()
  stop.addEventListener('abort', onStop)
  try {
    const closed = once(socket, 'close').then(() => Promise.reject(socket.errored ?? resetError()))
    return await Promise.race([step, closed])
  } catch (error) {
    socket.destroy()
    throw error
  } finally {
    clearTimeout(timer)
    stop.removeEventListener('abort', onStop)
  }
}

const resetError = (): Error => Object.assign(new Error('The connection closed'), { code: 'ECONNRESET' })
