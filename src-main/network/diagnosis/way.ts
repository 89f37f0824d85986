/** The steps on the way to a relay, before libp2p: its name, any proxy, and TLS. */
import { lookup } from 'node:dns/promises'
import type { Socket } from 'node:net'
import { webSocketUrl, type Address } from '../address.ts'
import type { Proxy } from '../proxy/choice.ts'
import type { Egress } from '../proxy/egress.ts'
import { failed, ok, OPERATOR, skipped, warning, type Finding, type Findings } from './findings.ts'

/** Adds to `found`. False if the name is unknown. */
export async function tryTheWay(address: Address, egress: Egress, found: Findings): Promise<boolean> {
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

async function findName({ hostname, named }: Address, proxy: Proxy | undefined): Promise<Finding> {
  if (!named) return skipped('The address has no name to look up.')
  if (proxy) return skipped(`The proxy looks up ${hostname}.`)
  return lookup(hostname).then(
    ({ address }) => ok(`${hostname} is ${address}.`),
    ({ code }: NodeJS.ErrnoException) =>
      failed(
        `${hostname} could not be looked up (${code}).`,
        'Check the spelling, and that you are online. If your network has a proxy, name it under Settings or with --proxy.',
      ),
  )
}
