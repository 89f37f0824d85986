/**
 * The way out to web addresses, for relays and calendars alike: straight or through an HTTP proxy, and with the
 * system's authorities trusted. A proxy learns the hostname and port. One that inspects TLS reads calendars, and of a
 * relay's traffic sees only Noise.
 *
 * https-proxy-agent makes the tunnel. proxy-agent cannot choose the way for it: it takes one proxy where a script names
 * several, and shows the proxy the whole address of an http: request. undici's ProxyAgent drops the headers of a
 * refusal, which tell a wrong password from NTLM.
 */
import { setMaxListeners } from 'node:events'
import { Agent } from 'node:http'
import { Agent as SecureAgent } from 'node:https'
import { isIPv6, type LookupFunction, type Socket } from 'node:net'
import { createSecureContext, type SecureContext, type TLSSocket } from 'node:tls'
import { messageOf } from '../../../shared/errors.ts'
import { authorities } from './authorities.ts'
import { isSecure, type Proxy, type Way } from './choice.ts'
import { Refusal, refusedTls, unreachableProxy } from './refusals.ts'
import { openSocket, secure, tunnel } from './sockets.ts'

/** A company locks an account after a few wrong passwords, so one that was refused is not sent again for this long. */
const LOGIN_REST_MS = 15 * 60_000
const STEP_MS = 10_000

interface EgressSetup {
  /** The ways to try, in order. */
  ways(target: URL): Promise<Way[]>
  /** Looks up the names of targets that are reached without a proxy. */
  lookup?: LookupFunction
  /** A proxy has answered. */
  answered?(proxy: Proxy, needsLogin: boolean): void
}

const systemError = (code: string): Error => Object.assign(new Error(code), { code })

export class Egress {
  private context: Promise<SecureContext> | undefined
  private readonly refusedLogins = new Map<string, { refusal: Refusal; until: number }>()
  private readonly stopping = new AbortController()

  constructor(private readonly setup: EgressSetup) {
    setMaxListeners(0, this.stopping.signal)
  }

  /** For requests of the URL's scheme. The way is chosen for each connection, by its hostname and port. */
  agentFor(url: URL): Agent {
    const agent = isSecure(url) ? new SecureAgent() : new Agent()
    return Object.assign(agent, {
      createConnection: (
        { host, port }: { host: string; port: number },
        done: (error: Error | null, socket?: Socket) => void,
      ) => {
        const target = new URL(`${url.protocol}//${isIPv6(host) ? `[${host}]` : host}:${port}`)
        this.open(target).then((socket) => done(null, socket), done)
      },
    })
  }

  async ways(target: URL): Promise<Way[]> {
    try {
      return await this.setup.ways(target)
    } catch (error) {
      throw new Refusal('proxy', messageOf(error), 'Name an HTTP proxy under Settings, or with --proxy.')
    }
  }

  /** A plain socket to the target. As in a browser, the next way is tried only if a proxy cannot be reached. */
  async reach(target: URL): Promise<{ socket: Socket; via?: Proxy }> {
    let failure: unknown
    for (const way of await this.ways(target)) {
      try {
        if (way === 'direct')
          return { socket: await this.step((signal) => openSocket(target, signal, this.setup.lookup)) }
        return { socket: await this.through(way, target), via: way }
      } catch (error) {
        if (error instanceof Refusal && error.kind !== 'proxy unreachable') throw error
        failure ??= error
      }
    }
    throw failure
  }

  async secure(socket: Socket, target: URL, via?: Proxy): Promise<TLSSocket> {
    try {
      const context = await this.trusted()
      return await this.step((signal) => secure(socket, target, signal, context))
    } catch (error) {
      socket.destroy()
      throw refusedTls(target.hostname, via, error)
    }
  }

  /** Forgets refused logins, and reads the system's store afresh. */
  reset(): void {
    this.context = undefined
    this.refusedLogins.clear()
  }

  /** Ends the connections that are still being made. */
  stop(): void {
    this.stopping.abort()
  }

  private async open(target: URL): Promise<Socket> {
    const { socket, via } = await this.reach(target)
    return isSecure(target) ? this.secure(socket, target, via) : socket
  }

  private async through(proxy: Proxy, target: URL): Promise<Socket> {
    const key = JSON.stringify(proxy)
    const earlier = this.refusedLogins.get(key)
    if (earlier && performance.now() < earlier.until) throw earlier.refusal
    try {
      const context = isSecure(new URL(proxy.url)) ? await this.trusted() : undefined
      const socket = await this.step((signal) => tunnel(proxy, target, signal, context))
      this.setup.answered?.(proxy, false)
      return socket
    } catch (error) {
      if (!(error instanceof Refusal)) throw unreachableProxy(proxy, error)
      if (error.kind === 'proxy unreachable') throw error
      const needsLogin = error.kind === 'proxy login'
      if (needsLogin && proxy.login)
        this.refusedLogins.set(key, { refusal: error, until: performance.now() + LOGIN_REST_MS })
      this.setup.answered?.(proxy, needsLogin)
      throw error
    }
  }

  private trusted(): Promise<SecureContext> {
    this.context ??= authorities().then((ca) => createSecureContext({ ca }))
    return this.context
  }

  /** The signal aborts only while the step is under way, since it would also end a socket that is in use. */
  private async step<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
    const limit = new AbortController()
    const end = (): void => limit.abort()
    const timer = setTimeout(end, STEP_MS)
    this.stopping.signal.addEventListener('abort', end)
    try {
      this.stopping.signal.throwIfAborted()
      return await work(limit.signal)
    } catch (error) {
      if (this.stopping.signal.aborted) throw systemError('ECANCELED')
      throw limit.signal.aborted ? systemError('ETIMEDOUT') : error
    } finally {
      clearTimeout(timer)
      this.stopping.signal.removeEventListener('abort', end)
    }
  }
}
