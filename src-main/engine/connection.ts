/** Which proxy this app uses, and the test of a relay. A proxy's password goes to that proxy and into the store only. */
import * as z from 'zod'
import type { connectionCommands, ConnectionReport, ConnectionView } from '../../shared/api/connection.ts'
import type { OwnRelay } from '../../shared/api/routes.ts'
import { InputError } from '../../shared/errors.ts'
import { isLoopbackIp } from '../network/address.ts'
import { diagnose, diagnoseTrustee } from '../network/diagnosis/diagnose.ts'
import {
  hostnameOf,
  isExempt,
  isSecure,
  parseProxy,
  parseScriptAnswer,
  type Way,
} from '../network/proxy/choice.ts'
import { Egress } from '../network/proxy/egress.ts'
import { trusteeAccessOf } from '../network/trustees.ts'
import type { Store } from '../store/store.ts'

/** A stored format: extend it only compatibly. */
const storedSchema = z.strictObject({
  url: z.string().optional(),
  login: z.strictObject({ proxy: z.string(), username: z.string(), password: z.string() }).optional(),
})
type Stored = z.output<typeof storedSchema>
type Payload<C extends keyof typeof connectionCommands> = z.output<(typeof connectionCommands)[C]>

export interface ConnectionSetup {
  store: Store
  /** From --proxy. */
  proxy?: string
  resolveProxy?(url: string): Promise<string>
  env: NodeJS.ProcessEnv
  ownRelays(): OwnRelay[]
  now(): number
  /** The way out may have changed, so relays that could not be reached are worth another try. */
  retry?(): void
}

export class Connection {
  readonly egress: Egress
  readonly handlers = {
    testConnection: (payload: Payload<'testConnection'>) => this.test(payload.relay),
    testTrustee: ({ link }: Payload<'testTrustee'>) => diagnoseTrustee(trusteeAccessOf(link), this.egress),
    setProxy: (payload: Payload<'setProxy'>) => this.setProxy(payload),
  }
  private stored: Stored
  /** The proxy that answered last. */
  private last: { url: string; needsLogin: boolean } | undefined
  private changed: (() => void) | undefined

  constructor(private readonly setup: ConnectionSetup) {
    if (setup.proxy !== undefined) parseProxy(setup.proxy, '--proxy')
    this.stored = setup.store.read('connection', storedSchema) ?? {}
    this.egress = new Egress({
      ways: async (target) => (await this.waysTo(target)).map((way) => this.withLogin(way)),
      answered: ({ url }, needsLogin) => {
        if (this.last?.url === url && this.last.needsLogin === needsLogin) return
        this.last = { url, needsLogin }
        this.changed?.()
      },
    })
  }

  /** Sets who is told when view() may have changed. */
  onChange(handler: () => void): void {
    this.changed = handler
  }

  view(): ConnectionView {
    const { source, text } = this.chosen()
    let url = source === 'system' ? (this.last?.url ?? this.stored.login?.proxy) : undefined
    try {
      if (text) url = parseProxy(text, source).url
    } catch {
      // A malformed HTTPS_PROXY is reported where it is used.
    }
    const { login } = this.stored
    const username = login?.proxy === url ? login?.username : undefined
    return { source, url, username, needsLogin: this.last?.needsLogin ?? false }
  }

  private chosen(): { source: ConnectionView['source']; text?: string } {
    const { proxy, env, resolveProxy } = this.setup
    const fromEnvironment = env.https_proxy || env.HTTPS_PROXY
    if (proxy !== undefined) return { source: 'flag', text: proxy }
    if (this.stored.url) return { source: 'settings', text: this.stored.url }
    if (fromEnvironment) return { source: 'environment', text: fromEnvironment }
    return { source: resolveProxy ? 'system' : 'none' }
  }

  private async waysTo(target: URL): Promise<Way[]> {
    const { env, resolveProxy } = this.setup
    const { source, text = '' } = this.chosen()
    if (source === 'flag') return [parseProxy(text, '--proxy')]
    // A calendar on this computer may be read without TLS, and its password must not pass a proxy.
    const local = target.hostname === 'localhost' || isLoopbackIp(hostnameOf(target))
    if (local && (source !== 'environment' || target.protocol === 'http:')) return ['direct']
    if (source === 'settings') return [parseProxy(text, 'The proxy')]
    if (source === 'environment')
      return isExempt(target, env.no_proxy || env.NO_PROXY || '')
        ? ['direct']
        : [parseProxy(text, 'HTTPS_PROXY')]
    // A proxy script is shown no path, which in a calendar's address is a secret.
    const origin = `${isSecure(target) ? 'https' : 'http'}://${target.host}/`
    return parseScriptAnswer((await resolveProxy?.(origin)) ?? 'DIRECT')
  }

  /** Any network can name a proxy through a script, so a login goes only to the proxy that it was given for. */
  private withLogin(way: Way): Way {
    const { login } = this.stored
    if (way === 'direct' || way.url !== login?.proxy || (way.login && this.chosen().source === 'flag'))
      return way
    return { url: way.url, login: { username: login.username, password: login.password } }
  }

  private setProxy(given: Payload<'setProxy'>): void {
    const named = given.url === undefined ? undefined : parseProxy(given.url, 'The proxy')
    const username = given.username ?? named?.login?.username
    if (username?.includes(':')) throw new InputError('A user name for a proxy cannot hold a colon')
    if (!username && given.password) throw new InputError('The proxy’s password needs a user name')
    const proxy = named?.url ?? (this.chosen().source === 'settings' ? undefined : this.view().url)
    if (username && !proxy) throw new InputError('Give the address of the proxy that this login is for')
    const { login: before } = this.stored
    const kept = before?.proxy === proxy && before?.username === username ? before?.password : undefined
    const password = given.password ?? named?.login?.password ?? kept ?? ''
    const stored = { url: named?.url, login: username && proxy ? { proxy, username, password } : undefined }
    this.setup.store.write('connection', stored)
    this.stored = stored
    this.last = this.last && this.last.url === proxy ? { url: proxy, needsLogin: false } : undefined
    this.egress.reset()
    this.setup.retry?.()
    this.changed?.()
  }

  private async test(relay = this.setup.ownRelays().at(0)): Promise<ConnectionReport> {
    if (!relay) throw new InputError('There is no relay to test. Give its address or its setup link first')
    this.egress.reset()
    const report = await diagnose(relay, this.egress, this.setup.now)
    if (report.ok) this.setup.retry?.()
    return report
  }
}
