/**
 * The multiaddrs that Tacit uses. libp2p knows many more, local socket files among them, and no peer may steer
 * us to those: whatever does not parse here is never contacted.
 */
import { isIPv4, isIPv6 } from '@chainsafe/is-ip'
import type { Multiaddr } from '@multiformats/multiaddr'
import { InputError } from '../../shared/errors.ts'
import { isPeerId } from './identity.ts'

export const CIRCUIT = '/p2p-circuit'

export interface Address {
  /** The part that names a socket, as in /ip4/192.0.2.1/tcp/4001/ws. */
  socket: string
  /** A DNS name, or an IP address. */
  hostname: string
  port: number
  named: boolean
  transport: 'tcp' | 'ws' | 'wss'
  /** Who should answer at that socket. */
  peer?: string
  /** Whether the address leads on through that peer, as a relay. */
  circuit: boolean
}

const SHAPE =
  /^(\/(ip4|ip6|dns|dns4|dns6)\/([\w.:-]{1,253})\/tcp\/(0|[1-9]\d{0,4})(\/ws|\/wss|\/tls\/ws)?)(?:\/p2p\/(\w+)(\/p2p-circuit)?)?$/

export function parseAddress(text: string): Address | undefined {
  const [, socket, kind, hostname, port, web, peer, circuit] = SHAPE.exec(text) ?? []
  if (!socket || Number(port) > 65_535 || (peer && !isPeerId(peer))) return undefined
  if (!(kind === 'ip4' ? isIPv4(hostname) : kind === 'ip6' ? isIPv6(hostname) : !hostname.includes(':')))
    return undefined
  if (kind.startsWith('dns') && !URL.canParse(`ws://${hostname}`)) return undefined
  const transport = !web ? 'tcp' : web === '/ws' ? 'ws' : 'wss'
  return {
    socket,
    hostname,
    port: Number(port),
    named: kind.startsWith('dns'),
    transport,
    peer,
    circuit: !!circuit,
  }
}

/** A wildcard or port 0 can be listened on, but leads nowhere. */
export function isDestination({ hostname, port }: Address): boolean {
  return port > 0 && !isWildcard(hostname)
}

export function webSocketUrl({ transport, hostname, port }: Address): URL {
  return new URL(
    `${transport === 'wss' ? 'wss' : 'ws'}://${isIPv6(hostname) ? `[${hostname}]` : hostname}:${port}`,
  )
}

/** The IP address that a connection came from, or for a circuit, its relay's IP address or hostname. */
export function remoteIpOf({ remoteAddr }: { remoteAddr: Multiaddr }): string {
  return remoteAddr.getComponents()[0]?.value ?? ''
}

export function isWildcard(hostname: string): boolean {
  return /^[0.:]+$/.test(hostname)
}

export function isLoopbackIp(hostname: string): boolean {
  return (isIPv4(hostname) && hostname.startsWith('127.')) || hostname === '::1'
}

export function checkListenAddress(text: string): Address {
  const address = parseAddress(text)
  if (!address || address.named || address.peer)
    throw refusal('listen', text, 'must look like /ip4/0.0.0.0/tcp/4001, with /ws at the end for WebSocket')
  if (address.transport === 'wss')
    throw refusal('listen', text, 'asks for TLS: listen on /ws behind a proxy that has the certificate')
  return address
}

/** Returns the address without the spaces and final slash that copying may add. */
export function checkRelayAddress(text: string): string {
  const trimmed = text.trim().replace(/\/$/, '')
  const address = parseAddress(trimmed)
  if (!address && parseAddress(trimmed.replace(/\/p2p\/[^/]*$/, '')))
    throw refusal('relay', text, 'ends in an identity that is cut short or mistyped')
  if (!address || address.circuit)
    throw refusal('relay', text, 'must look like /dns4/relay.example.org/tcp/4001/p2p/12D3KooW...')
  if (!address.peer) throw refusal('relay', text, 'must end in /p2p/ and the identity that the relay prints')
  checkDestination('relay', text, address)
  return trimmed
}

/** Where others reach a relay whose own interfaces do not show it. */
export function checkPublicAddress(text: string): void {
  const address = parseAddress(text)
  if (!address || address.peer)
    throw refusal('announced', text, 'must look like /dns4/relay.example.org/tcp/4001, with no identity')
  checkDestination('announced', text, address)
}

function checkDestination(role: string, text: string, address: Address): void {
  if (!isDestination(address)) throw refusal(role, text, 'must name a host and port that others can reach')
}

/** What follows a # may be a setup link's token. */
function refusal(role: string, text: string, cause: string): InputError {
  return new InputError(`The ${role} address "${text.split('#')[0].slice(0, 200)}" ${cause}`)
}
