/** An announced plan as DNS-SD records (RFC 6763). Everything in them can be read by the whole local network. */
import { createHash } from 'node:crypto'
import type { Answer } from 'dns-packet'
import * as z from 'zod'
import { LIMITS } from '../../../shared/limits.ts'
import { parseAddress } from '../address.ts'
import { isPeerId } from '../identity.ts'
import type { Announcement, Sighting } from '../network.ts'

export const SERVICE = '_tacit._tcp.local'
export const TTL_SECONDS = 30

const MAX_PORTS = 4
const MAX_RECORDS = 32
/** A TXT string holds 255 bytes, so a long text goes on under numbered keys, at most four bytes a character. */
const CHARACTERS_PER_STRING = 60
const STRINGS_PER_TEXT = Math.ceil(LIMITS.text / CHARACTERS_PER_STRING)

const text = z.string().max(LIMITS.text)
const fieldsSchema = z.object({
  v: z.literal('1'),
  peer: z.string().refine(isPeerId),
  plan: z.string().regex(/^[0-9a-f]{32}$/),
  title: text.min(1),
  organiser: text,
  /** As in "4001,4002/ws". There is no address: a sighting leads only to where its packet came from. */
  ports: z.string().regex(new RegExp(`^[1-9]\\d{0,4}(/ws)?(,[1-9]\\d{0,4}(/ws)?){0,${MAX_PORTS - 1}}$`)),
})

/** The records for the interface at `ip`, if any of `addresses` listens there. A `ttl` of 0 says goodbye. */
export function toRecords(
  { plan, title, organiser }: Announcement,
  peer: string,
  ip: string,
  addresses: string[],
  ttl: number,
): Answer[] {
  const here = addresses
    .flatMap((address) => parseAddress(address) ?? [])
    .filter((address) => address.hostname === ip && !address.circuit)
    .slice(0, MAX_PORTS)
  if (here.length === 0) return []
  const ports = here.map(({ port, transport }) => (transport === 'ws' ? `${port}/ws` : port)).join()
  const label = createHash('sha256').update(`${peer} ${plan}`).digest('hex').slice(0, 20)
  const name = `${label}.${SERVICE}`
  // Not the computer's own name, which often holds a person's.
  const target = `${label}.local`
  const data = ['v=1', `peer=${peer}`, `plan=${plan}`, `ports=${ports}`]
  data.push(...toStrings('title', title), ...toStrings('organiser', organiser))
  return [
    { type: 'PTR', name: SERVICE, ttl, data: name },
    { type: 'TXT', name, ttl, flush: true, data },
    { type: 'SRV', name, ttl, flush: true, data: { target, port: here[0].port } },
    { type: 'A', name: target, ttl, flush: true, data: ip },
  ]
}

/** The well-formed announcements among records that came from `source`, and for how long each holds. */
export function fromRecords(records: Answer[], source: string): { sighting: Sighting; ttl: number }[] {
  return records.slice(0, MAX_RECORDS).flatMap((record) => {
    if (record.type !== 'TXT' || !record.name.toLowerCase().endsWith(`.${SERVICE}`)) return []
    const pairs = new Map([record.data].flat().map((entry) => keyAndValue(entry.toString())))
    const { data } = fieldsSchema.safeParse({
      ...Object.fromEntries(pairs),
      title: fromStrings('title', pairs),
      organiser: fromStrings('organiser', pairs),
    })
    if (!data) return []
    const { peer, plan, title, organiser, ports } = data
    const addresses = ports.split(',').map((port) => `/ip4/${source}/tcp/${port}`)
    if (!addresses.every(parseAddress)) return []
    return {
      sighting: { peer, plan, title, organiser, addresses },
      ttl: Math.min(record.ttl ?? 0, TTL_SECONDS),
    }
  })
}

function toStrings(key: string, value: string): string[] {
  const parts = value.match(new RegExp(`.{1,${CHARACTERS_PER_STRING}}`, 'gsu')) ?? []
  return parts.slice(0, STRINGS_PER_TEXT).map((part, i) => `${key}${i || ''}=${part}`)
}

function fromStrings(key: string, pairs: Map<string, string>): string {
  return Array.from({ length: STRINGS_PER_TEXT }, (_, i) => pairs.get(`${key}${i || ''}`) ?? '').join('')
}

function keyAndValue(entry: string): [string, string] {
  const [key] = entry.split('=', 1)
  return [key, entry.slice(key.length + 1)]
}
