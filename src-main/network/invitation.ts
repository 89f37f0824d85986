/**
 * The link that lets someone ask to join a plan. Whoever holds it learns the organiser's identity and addresses, the
 * plan's secret and a ticket for each relay, but no title and no name.
 *
 *     tacit://join/ base32( version (1) | length in blocks (2) | fields | zeros | checksum (4) )
 *     https://RELAY/join# the same
 *
 * It knows its own length and has only letters and digits, so it can be picked out of whatever mail did to it.
 * The version is its writer's wire, so an app that is too old knows before it dials. Earlier versions have the same
 * fields and are read, since their links are still in people's mail. Those may hold a token in a ticket's place.
 */
import { multiaddr } from '@multiformats/multiaddr'
import { base32 } from '@scure/base'
import { sha256 } from '#platform/crypto'
import { isLoopback } from '../../shared/answers/addresses.ts'
import { addressSchema, relayAccessSchema, type RelayAccess } from '../../shared/api/routes.ts'
import { InputError } from '../../shared/errors.ts'
import { APP_LINK, codesIn } from '../../shared/api/invitation-text.ts'
import { THIS_VERSION } from '../../shared/version.ts'
import { CIRCUIT, parseAddress, webSocketUrl, type Address } from './address.ts'
import { peerOfPublicKey, PUBLIC_KEY_BYTES, publicKeyOfPeer } from './identity.ts'
import { WIRE } from './protocols.ts'
import { parseTicket } from './ticket.ts'

export interface Invitation {
  /** 32 hex digits each. */
  plan: string
  secret: string
  organiserPeer: string
  addresses: string[]
  relays: RelayAccess[]
}

const HEADER_BYTES = 3
const CHECKSUM_BYTES = 4
const ID_BYTES = 16
/** Base32 turns five bytes into eight characters. */
const BLOCK = { bytes: 5, characters: 8 }
const MAX_LIST = 64
const MAX_TEXT = 100_000
/** How an address is written. A circuit through the invitation's nth relay is only the byte FIRST_RELAY + n. */
const AS_TEXT = 0
const AS_MULTIADDR = 1
const FIRST_RELAY = 2

const ASK_AGAIN = 'Copy the whole link, or ask the organiser to send it again.'

export function formatInvitation({ plan, secret, organiserPeer, addresses, relays }: Invitation): string {
  if (![plan, secret].every((id) => /^[0-9a-f]{32}$/.test(id)))
    throw new RangeError('Not a plan id or secret')
  if (relays.some(({ token }) => token !== undefined && !parseTicket(token)))
    throw new RangeError('An invitation carries tickets, and never a relay’s token')
  const circuits = relays.map(({ address }) => address + CIRCUIT)
  const fields = Buffer.concat([
    Buffer.from(plan + secret, 'hex'),
    publicKeyOfPeer(organiserPeer),
    packList(relays, ({ address, token }) => [
      ...packAddress(address, []),
      ...packSized(Buffer.from(token ?? '')),
    ]),
    packList(addresses, (address) => packAddress(address, circuits)),
  ])
  const blocks = Math.ceil((HEADER_BYTES + fields.length + CHECKSUM_BYTES) / BLOCK.bytes)
  const bytes = Buffer.alloc(blocks * BLOCK.bytes)
  bytes[0] = WIRE
  bytes.writeUInt16BE(blocks, 1)
  bytes.set(fields, HEADER_BYTES)
  bytes.set(checksum(bytes), bytes.length - CHECKSUM_BYTES)
  return APP_LINK + base32.encode(bytes).toLowerCase()
}

/**
 * The same invitation as a link that mail and chat programs recognise: to a page at its relay, with everything
 * after the #, which browsers do not send. Undefined unless a relay has a wss address.
 */
export function webInvitation(
  invitation: string,
  isFit = ({ transport }: Address): boolean => transport === 'wss',
): string | undefined {
  const parsed = parseInvitation(invitation)
  const relay = parsed.relays.flatMap(({ address }) => parseAddress(address) ?? []).find(isFit)
  const site = relay && webSocketUrl(relay).origin.replace('ws', 'http')
  return site && `${site}/join#${formatInvitation(parsed).slice(APP_LINK.length)}`
}

/** For mail. A relay on this computer, as in the demo, serves its page without TLS. */
export function onPage(invitation: string): string {
  if (!invitation.startsWith(APP_LINK)) return invitation
  const isLocal = (address: Address): boolean =>
    address.transport === 'ws' && isLoopback(webSocketUrl(address))
  return webInvitation(invitation, isLocal) ?? invitation
}

/** Finds the one invitation in pasted text. Errors never quote the text, since it holds a secret. */
export function parseInvitation(text: string): Invitation {
  if (text.length > MAX_TEXT) throw new InputError('The text is too long to be an invitation.')
  const found = new Map<string, Invitation>()
  let failure: unknown
  for (const code of codesIn(text)) {
    try {
      const invitation = invitationIn(code.toUpperCase())
      found.set(JSON.stringify(invitation), invitation)
    } catch (error) {
      failure ??= error
    }
  }
  if (found.size > 1) throw new InputError('The text holds several different invitations. Paste only one.')
  const [invitation] = found.values()
  if (invitation) return invitation
  throw failure ?? new InputError('This is not a Tacit invitation, which begins with tacit://join/.')
}

function invitationIn(code: string): Invitation {
  const blocks = (count: number): Buffer => {
    const length = count * BLOCK.characters
    if (code.length < length) throw new InputError(`The invitation is cut short. ${ASK_AGAIN}`)
    return Buffer.from(base32.decode(code.slice(0, length)))
  }
  try {
    const bytes = blocks(blocks(1).readUInt16BE(1))
    if (!bytes.subarray(-CHECKSUM_BYTES).equals(checksum(bytes))) throw new RangeError('Wrong checksum')
    if (bytes[0] > WIRE)
      throw new InputError(
        `The invitation needs a newer version of Tacit, so you must update yours. ${THIS_VERSION}`,
      )
    if (bytes[0] === 0) throw new RangeError('No such version')
    return readFields(new FieldReader(bytes.subarray(HEADER_BYTES, -CHECKSUM_BYTES)))
  } catch (error) {
    if (error instanceof InputError) throw error
    throw new InputError(`The invitation is cut short or damaged. ${ASK_AGAIN}`)
  }
}

function readFields(reader: FieldReader): Invitation {
  const plan = reader.take(ID_BYTES).toString('hex')
  const secret = reader.take(ID_BYTES).toString('hex')
  const organiserPeer = peerOfPublicKey(reader.take(PUBLIC_KEY_BYTES))
  const relays = reader.list(() => {
    const address = unpackAddress(reader, [])
    const token = reader.sized().toString()
    return relayAccessSchema.parse(token ? { address, token } : { address })
  })
  const circuits = relays.map(({ address }) => address + CIRCUIT)
  return {
    plan,
    secret,
    organiserPeer,
    addresses: reader.list(() => unpackAddress(reader, circuits)),
    relays,
  }
}

function checksum(bytes: Uint8Array): Uint8Array {
  return sha256(bytes.subarray(0, -CHECKSUM_BYTES)).subarray(0, CHECKSUM_BYTES)
}

function packAddress(address: string, circuits: string[]): number[] {
  if (circuits.includes(address)) return [FIRST_RELAY + circuits.indexOf(address)]
  try {
    const { bytes } = multiaddr(address)
    if (multiaddr(bytes).toString() === address) return [AS_MULTIADDR, ...packSized(bytes)]
  } catch {
    // Whether an address is of any use is for the dialer to say.
  }
  return [AS_TEXT, ...packSized(Buffer.from(address))]
}

function unpackAddress(reader: FieldReader, circuits: string[]): string {
  const form = reader.byte()
  if (form >= FIRST_RELAY) return addressSchema.parse(circuits[form - FIRST_RELAY])
  const bytes = reader.sized()
  return addressSchema.parse((form === AS_TEXT ? bytes : multiaddr(new Uint8Array(bytes))).toString())
}

function packSized(bytes: Uint8Array): number[] {
  return [bytes.length >> 8, bytes.length & 255, ...bytes]
}

function packList<T>(items: T[], pack: (item: T) => number[]): Uint8Array {
  if (items.length > MAX_LIST) throw new RangeError(`An invitation lists at most ${MAX_LIST} addresses`)
  return Uint8Array.from([items.length, ...items.flatMap(pack)])
}

class FieldReader {
  constructor(private rest: Buffer) {}

  take(length: number): Buffer {
    if (length > this.rest.length) throw new RangeError('Past the end')
    const taken = this.rest.subarray(0, length)
    this.rest = this.rest.subarray(length)
    return taken
  }

  byte(): number {
    return this.take(1)[0]
  }

  sized(): Buffer {
    return this.take(this.take(2).readUInt16BE())
  }

  list<T>(read: () => T): T[] {
    const length = this.byte()
    if (length > MAX_LIST) throw new RangeError('Too many')
    return Array.from({ length }, read)
  }
}
