/** The part of the engine's interface that is about getting out to a relay: the proxy, and a test of each step. */
import * as z from 'zod'
import { ownRelaySchema, type OwnRelay, type RelayAccess } from './routes.ts'
import { InputError } from '../errors.ts'
import { trusteeLinkSchema } from './trustees.ts'

export const connectionCommands = {
  /** Tries a relay, by default one's own, on a connection of its own. It stores nothing and takes up to a minute. */
  testConnection: z.strictObject({ relay: ownRelaySchema.optional() }),
  /** The same for the trustee behind a link. */
  testTrustee: z.strictObject({ link: trusteeLinkSchema }),
  /**
   * Replaces the stored proxy. Without `url`, the system's is used. A login is for the proxy at `url`, or else for
   * the system's that was last used, and is sent to no other. Without `password`, that user's stored one is kept.
   */
  setProxy: z.strictObject({
    url: z.string().trim().min(1).max(400).optional(),
    username: z.string().trim().min(1).max(200).optional(),
    password: z.string().max(400).optional(),
  }),
}

export interface ConnectionReplies {
  testConnection: ConnectionReport
  testTrustee: ConnectionReport
}

export const CONNECTION_STEPS = {
  name: 'Name',
  proxy: 'Proxy',
  tls: 'Certificate',
  relay: 'Relay',
  token: 'Token',
  board: 'Storage',
  clock: 'Clock',
  trustee: 'Trustee',
  mail: 'Mail',
  page: 'Page',
} as const

export interface ConnectionStep {
  step: keyof typeof CONNECTION_STEPS
  /** `skipped`: it does not apply, or an earlier step failed. With a `warning`, Tacit works but not at its best. */
  state: 'ok' | 'warning' | 'failed' | 'skipped'
  /** What was found, in a sentence. */
  detail: string
  /** What to do about a failure or a warning. */
  remedy?: string
}

export interface ConnectionReport {
  address: string
  /** Whether no step failed. */
  ok: boolean
  /** Every step, in the order of CONNECTION_STEPS. The last three are there only where they apply. */
  steps: ConnectionStep[]
}

/** What Settings shows of the proxy. It never holds the password. */
export interface ConnectionView {
  /** Where the proxy comes from: --proxy, Settings, HTTPS_PROXY, the system's settings, or nowhere. */
  source: 'flag' | 'settings' | 'environment' | 'system' | 'none'
  /** As in http://proxy.example.org:3128. For the system's, the one last used, if any. */
  url?: string
  /** Whose login is stored. */
  username?: string
  /** Set while the proxy refuses for want of the right user name and password. */
  needsLogin: boolean
}

const SETUP_PREFIX = 'tacit://relay'
const TRUSTEE_PREFIX = 'tacit://trustee'

function formatLink(prefix: string, { address, token, mail }: OwnRelay): string {
  // Also the marks that would pass for a sentence's, at the end.
  const escape = (mark: string): string => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`
  if (!token) return prefix + address
  return `${prefix}${address}#${encodeURIComponent(token).replace(/[.!'()*]/g, escape)}${mail ? `&mail=${mail}` : ''}`
}

/** Finds the link in pasted text. Errors never quote the text. The address is checked where it is used. */
function parseLink(prefix: string, kind: string, text: string): OwnRelay {
  const shape = new RegExp(
    String.raw`${prefix}(/[\w.:/-]+?/p2p/\w{52})\b/?(?:#([\w%~-]*)(?:&(?:amp;)?mail=(\w*))?)?`,
    'gi',
  )
  const links = [...text.matchAll(shape)]
  if (!text.toLowerCase().includes(prefix))
    throw new InputError(`This is not a ${kind}, which begins with ${prefix}/.`)
  if (new Set(links.map(([, address, token]) => `${address} ${token}`)).size > 1)
    throw new InputError(`The text holds several different ${kind}s. Paste only one.`)
  try {
    const [, address, token, mail] = links.find((link) => link[3]) ?? links[0]
    if (mail !== undefined && !/^[0-9a-f]{32}$/.test(mail)) throw new RangeError('The secret is cut short')
    if (token === undefined) return ownRelaySchema.parse({ address })
    return ownRelaySchema.parse({ address, token: decodeURIComponent(token), ...(mail && { mail }) })
  } catch {
    throw new InputError(`The ${kind} is cut short or damaged. Copy the whole link, on one line.`)
  }
}

/** The one link that a relay's operator gives to its own organisers. It holds the token, and any secret for mail. */
export const formatSetupLink = (access: OwnRelay): string => formatLink(SETUP_PREFIX, access)
export const isSetupLink = (text: string): boolean => text.toLowerCase().includes(SETUP_PREFIX)
export const parseSetupLink = (text: string): OwnRelay => parseLink(SETUP_PREFIX, 'setup link', text)

/** The link for organisers at other relays. In the token's place it holds a secret that opens only the trustee. */
export const formatTrusteeLink = (access: RelayAccess): string => formatLink(TRUSTEE_PREFIX, access)
export const isTrusteeLink = (text: string): boolean => text.toLowerCase().includes(TRUSTEE_PREFIX)
export const parseTrusteeLink = (text: string): RelayAccess => parseLink(TRUSTEE_PREFIX, 'trustee link', text)
