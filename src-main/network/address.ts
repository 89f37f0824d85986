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
  host: string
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
  const [, socket, kind, host, port, web, peer, circuit] = SHAPE.exec(text) ?? []
  if (!socket || Number(port) > 65_535 || (peer && !isPeerId(peer))) return undefined
  if (!(kind === 'ip4' ? isIPv4(host) : kind === 'ip6' ? isIPv6(host) : !host.includes(':'))) return undefined
  if (kind.startsWith('dns') && !URL.canParse(`ws://${host}`)) return undefined
  const transport = !web ? 'tcp' : web === '/ws' ? 'ws' : 'wss'
  return {
    socket,
    host,
    port: Number(port),
    named: kind.startsWith('dns'),
    transport,
    peer,
    circuit: !!circuit,
  }
}

/** A wildcard or port 0 can be listened on, but leads nowhere. */
export function isDestination({ host, port }: Address): boolean {
  return port > 0 && !isWildcard(host)
}

export function webSocketUrl({ transport, host, port }: Address): URL {
  return new URL(`${transport === 'wss' ? 'wss' : 'ws'}://${isIPv6(host) ? `[${host}]` : host}:${port}`)
}

/** The IP address that a connection came from, or for a circuit, its relay's host. */
export function hostOf({ remoteAddr }: { remoteAddr: Multiaddr }): string {
  return remoteAddr.getComponents()[0]?.value ?? ''
}

export function isWildcard(host: string): boolean {
  return /^[0.:]+$/.test(host)
}

export function isLoopback(host: string): boolean {
  return (isIPv4(host) && host.startsWith('127.')) || host === '::1'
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
