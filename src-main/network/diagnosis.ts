/** Tries a relay one step at a time, under an identity of its own so that no plan's connection is disturbed. */
import { lookup } from 'node:dns/promises'
import type { Socket } from 'node:net'
import { CONNECTION_STEPS, type ConnectionReport, type ConnectionStep } from '../../shared/api/connection.ts'
import type { Attempt, Mismatch, OwnRelay, RelayAccess } from '../../shared/api/routes.ts'
import { TRUSTEE_PATH } from '../../shared/api/trustees.ts'
import { THIS_VERSION } from '../../shared/version.ts'
import { checkRelayAddress, parseAddress, webSocketUrl, type Address } from './address.ts'
import { newIdentity } from './identity.ts'
import { askAboutMail, MAIL_TROUBLES } from './mail.ts'
import { UnreachableError, type Network } from './network.ts'
import { createNode, HANDSHAKE_MS } from './node.ts'
import { attemptOf } from './outcome.ts'
import type { Proxy } from './proxy/choice.ts'
import { downloadVia } from './proxy/download.ts'
import type { Egress } from './proxy/egress.ts'
import { Refusal } from './proxy/refusals.ts'
import { Deadlines } from './race.ts'
import { askAccess, isGranted, refusalOf, type Access } from './relay-access.ts'
import { openService } from './services.ts'
import { trusteeSecretOf } from './ticket.ts'
import { askTrustee, hasTls, hostnameOfTrustee, isAtItsHost, type TrusteeIdentity } from './trustees.ts'

type Finding = Omit<ConnectionStep, 'step'>
type Findings = Partial<Record<ConnectionStep['step'], Finding>>

/** A connection to the relay that is being tried. */
interface Visit extends Pick<Network, 'dialService'> {
  address: string
  askAccess(token: string | undefined): Promise<Access>
  isAtItsHost(trustee: TrusteeIdentity): Promise<boolean>
}

const PROVED = 'The relay answers, and has proved its identity.'
/** Listed only where they apply. */
const OPTIONAL = ['trustee', 'mail', 'page']
const SKEW_MS = 2 * 60_000
const OPERATOR = 'whoever runs the relay'

const ok = (detail: string): Finding => ({ state: 'ok', detail })
const skipped = (detail: string): Finding => ({ state: 'skipped', detail })
const warning = (detail: string, remedy: string): Finding => ({ state: 'warning', detail, remedy })
const failed = (detail: string, remedy: string): Finding => ({ state: 'failed', detail, remedy })

export async function diagnose(
  relay: OwnRelay,
  egress: Egress,
  now: () => number,
): Promise<ConnectionReport> {
  const { token, mail: secret } = relay
  return report(relay.address, egress, async (visit) => {
    const access = await visit.askAccess(token)
    // An invitation's ticket says nothing of whether its plan uses this relay's trustee.
    const trustee =
      access.access === 'all' ? await judgeTrustee(visit, token && trusteeSecretOf(token)) : undefined
    const mail = secret === undefined ? undefined : await judgeMail(visit, secret)
    return { ...judge(access, token, now()), ...(trustee?.state !== 'skipped' && { trustee }), mail }
  })
}

/** The same for a link that opens only the relay's trustee. */
export function diagnoseTrustee(
  { address, token: secret }: RelayAccess,
  egress: Egress,
): Promise<ConnectionReport> {
  return report(address, egress, async (visit) => {
    const trustee = await judgeTrustee(visit, secret)
    const hasNone = trustee.state === 'skipped'
    return {
      relay: ok(PROVED),
      trustee: hasNone ? failed(trustee.detail, `Ask ${OPERATOR} to start it with --trustee.`) : trustee,
    }
  })
}

async function report(
  given: string,
  egress: Egress,
  examine: (visit: Visit) => Promise<Findings>,
): Promise<ConnectionReport> {
  const address = checkRelayAddress(given)
  const found: Findings = {}
  try {
    if (await tryTheWay(parseAddress(address) as Address, egress, found))
      Object.assign(found, await visitRelay(address, egress, examine))
  } catch (error) {
    if (error instanceof Refusal)
      found[error.kind === 'tls' ? 'tls' : 'proxy'] = failed(`${error.message}.`, error.remedy)
    else found.relay = unreachable(attemptOf(address, error), found.proxy?.state === 'ok')
  }
  const steps = (Object.keys(CONNECTION_STEPS) as ConnectionStep['step'][])
    .filter((step) => !OPTIONAL.includes(step) || found[step])
    .map((step) => ({ step, ...(found[step] ?? skipped('Not tried.')) }))
  return { address, ok: steps.every(({ state }) => state !== 'failed'), steps }
}

/** The steps before libp2p. False if the name is unknown. */
async function tryTheWay(address: Address, egress: Egress, found: Findings): Promise<boolean> {
  const target = webSocketUrl(address)
  const [first] = await egress.ways(target)
  const proxy = first === 'direct' ? undefined : first
  found.name = await findName(address, address.transport === 'tcp' ? undefined : proxy)
  if (found.name.state === 'failed') return false
  found.proxy = skipped('No proxy is set for this address.')
  if (address.transport !== 'wss')
    found.tls = skipped('This address has no TLS. Tacit’s own encryption is used all the same.')
  if (address.transport === 'tcp') {
    if (proxy)
      found.proxy = warning(
        `The proxy ${proxy.url} is not used, because this is not a WebSocket address.`,
        `If the relay cannot be reached, ask ${OPERATOR} for its address that ends in /wss.`,
      )
    return true
  }
  const { socket, via } = await egress.reach(target)
  let outermost: Socket = socket
  if (via) found.proxy = ok(`The proxy ${via.url} lets the connection through.`)
  else if (proxy)
    found.proxy = skipped(`The proxy ${proxy.url} cannot be reached, and the system allows going without it.`)
  if (address.transport === 'wss') {
    const secured = (outermost = await egress.secure(socket, target, via))
    const { CN, O } = secured.getPeerCertificate().issuer ?? {}
    found.tls = ok(
      `The certificate is trusted. It was issued by ${String(CN ?? O ?? 'an unnamed authority').slice(0, 100)}.`,
    )
  }
  outermost.destroy()
  return true
}

async function findName({ host, named }: Address, proxy: Proxy | undefined): Promise<Finding> {
  if (!named) return skipped('The address has no name to look up.')
  if (proxy) return skipped(`The proxy looks up ${host}.`)
  return lookup(host).then(
    ({ address }) => ok(`${host} is ${address}.`),
    ({ code }: NodeJS.ErrnoException) =>
      failed(
        `${host} could not be looked up (${code}).`,
        'Check the spelling, and that you are online. If your network has a proxy, name it under Settings or with --proxy.',
      ),
  )
}

async function visitRelay(
  address: string,
  egress: Egress,
  examine: (visit: Visit) => Promise<Findings>,
): Promise<Findings> {
  const deadlines = new Deadlines()
  const node = await createNode({
    identity: await newIdentity(),
    listen: [],
    maxConnections: 1,
    services: {},
    agentFor: (url) => egress.agentFor(url),
    isStranger: () => false,
    isWanted: () => true,
  })
  try {
    await node.start()
    const connection = await node.connect(address, deadlines)
    return await examine({
      address,
      askAccess: (token) =>
        deadlines.within(HANDSHAKE_MS, (signal) => askAccess(connection, token ? [token] : [], signal)),
      dialService: (_, service) =>
        openService(connection, service).catch((error: unknown) => {
          throw new UnreachableError([attemptOf(address, error)])
        }),
      isAtItsHost: (trustee) => isAtItsHost({ ...trustee, address }, downloadVia(egress)),
    })
  } finally {
    await node.stop()
  }
}

function outdated(version: Mismatch['version']): Finding {
  return version === 'older'
    ? failed('The relay runs an older Tacit.', `Ask ${OPERATOR} to update it. ${THIS_VERSION}`)
    : failed('The relay runs a newer Tacit.', `You must update yours. ${THIS_VERSION}`)
}

function unreachable({ outcome, cause, mismatch }: Attempt, proxied: boolean): Finding {
  if (mismatch) return outdated(mismatch.version)
  const blocked =
    'A firewall may be in the way. If your network has a proxy, name it under Settings or with --proxy.'
  const check = `Check the address with ${OPERATOR}`
  const [detail, remedy] = {
    refused: ['Nothing is listening at that address', `${check}, and ask whether it is running.`],
    'timed out': ['There was no answer in time', proxied ? `${check}.` : blocked],
    'no route': ['That address cannot be reached from this network', blocked],
    'wrong identity': [
      'Another relay answers at that address',
      `Ask ${OPERATOR} for its current setup link.`,
    ],
  }[outcome as string] ?? [
    'What answers there is not a relay',
    `${check}, and ask whether it is running.${proxied ? ' The proxy must also allow WebSocket.' : ''}`,
  ]
  return failed(`${cause ?? detail}.`, remedy)
}

function judge(answer: Access, token: string | undefined, now: number): Findings {
  if (answer.isForeign)
    return {
      relay: warning(
        'A libp2p node answers, but it is not Tacit’s relay.',
        'Other relays usually cut a connection too soon. Use Tacit’s.',
      ),
    }
  const relay = ok(PROVED)
  if (answer.access === 'rationed')
    return {
      relay,
      token: failed(`${refusalOf(answer)}.`, 'Wait ten minutes, and check the token meanwhile.'),
    }
  if (!isGranted(answer)) {
    const detail = token ? `${refusalOf(answer)}.` : 'The relay needs a token, and none was given.'
    return {
      relay,
      token: failed(detail, `Ask ${OPERATOR} for its setup link, or the organiser for a new invitation.`),
    }
  }
  return {
    relay,
    token: ok(answer.access === 'all' ? 'The relay lets you in.' : 'The relay lets you in for this plan.'),
    board: judgeBoards(answer),
    clock:
      answer.now === undefined ? skipped('This relay does not tell its time.') : judgeClock(now - answer.now),
  }
}

function judgeBoards({ boards }: Access): Finding {
  if (boards === 'ready') return ok('The relay has room for plans, and can write to its disk.')
  if (boards === 'full')
    return failed('The relay has no room for more plans.', `Ask ${OPERATOR} to give it more disk.`)
  if (boards === 'failing')
    return failed('The relay cannot write to its disk.', `Ask ${OPERATOR} to read its log.`)
  return warning(
    'The relay keeps no plans, so guests can answer only while the organiser is online.',
    `Ask ${OPERATOR} to start it with --home.`,
  )
}

async function judgeTrustee(visit: Visit, secret: string | undefined): Promise<Finding> {
  const { address } = visit
  const { state, trustee } = await askTrustee(visit, { address, token: secret })
  if (state === 'none') return skipped('The relay has no trustee.')
  if (state === 'older' || state === 'newer') return outdated(state)
  if (state === 'denied')
    return failed('The trustee refuses this link.', `Ask ${OPERATOR} for its current link.`)
  if (!trustee || state === 'failing')
    return failed('The trustee is not working.', `Ask ${OPERATOR} to read its log.`)
  const named = `The trustee “${trustee.name}”`
  if (state === 'full')
    return failed(`${named} is full.`, `Ask ${OPERATOR} to raise --trustee-plans or --max-disk.`)
  if (await visit.isAtItsHost(trustee))
    return ok(
      `${named} has room for plans, and guests can check that it is at ${hostnameOfTrustee(address)}.`,
    )
  return warning(
    `${named} has room for plans, but guests will see it as unchecked.`,
    hasTls(address)
      ? `Ask ${OPERATOR} to let its web server pass on ${TRUSTEE_PATH}.`
      : `Ask ${OPERATOR} for its address that ends in /wss.`,
  )
}

/** Plans work without mail, so nothing here fails the relay. */
async function judgeMail(visit: Visit, secret: string): Promise<Finding> {
  const reply = await askAboutMail(
    visit,
    { address: visit.address, secret },
    { plan: '0'.repeat(32), test: true },
  )
  if (reply.state !== 'ready') return warning('No mail can be sent.', MAIL_TROUBLES[reply.state])
  if (reply.trouble)
    return warning(reply.trouble, `Tell ${OPERATOR}. Mail waits meanwhile, and none is lost.`)
  return ok(`The relay sends mail from ${reply.from}, and its mail server answers.`)
}

function judgeClock(aheadMs: number): Finding {
  if (Math.abs(aheadMs) <= SKEW_MS) return ok('This computer’s clock agrees with the relay’s.')
  return warning(
    `This computer’s clock is ${Math.round(Math.abs(aheadMs) / 60_000)} minutes ${aheadMs > 0 ? 'ahead of' : 'behind'} the relay’s.`,
    `Deadlines depend on it. Let the system set its time automatically; if it does, tell ${OPERATOR}.`,
  )
}
