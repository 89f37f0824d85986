import { decode, encode, type Answer } from 'dns-packet'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { LIMITS } from '../../../shared/limits.ts'
import { parseAddress } from '../address.ts'
import { fromRecords, toRecords, TTL_SECONDS } from './announcement.ts'
import { isPeerId } from '../identity.ts'
import { MAX_PER_SOURCE, MAX_SIGHTINGS, Sightings } from './sightings.ts'
import { FUZZ, mutation } from '../testing/mutations.ts'
import { someId } from '../testing/ids.ts'

const PEER = someId(1)
const PLAN = { plan: 'ab'.repeat(16), title: 'Budget = 2027', organiser: 'Finance' }
const LISTENING = [
  '/ip4/192.0.2.1/tcp/4000',
  '/ip4/192.0.2.1/tcp/4002/ws',
  '/ip4/198.51.100.1/tcp/5000',
  `/ip4/192.0.2.1/tcp/4001/p2p/${someId(2)}/p2p-circuit`,
]

const packet = (plan = PLAN, ttl = TTL_SECONDS) =>
  encode({ type: 'response', answers: toRecords(plan, PEER, '192.0.2.1', LISTENING, ttl) })
const heard = (bytes: Buffer) => fromRecords(decode(bytes).answers!, '192.0.2.99')

test('a sighting leads to where its packet came from, whatever the packet says', () => {
  const addresses = ['/ip4/192.0.2.99/tcp/4000', '/ip4/192.0.2.99/tcp/4002/ws']
  expect(heard(packet(PLAN, 1e9))).toEqual([
    { sighting: { ...PLAN, peer: PEER, addresses }, ttl: TTL_SECONDS },
  ])
})

test('nothing is announced on an interface where the peer does not listen', () => {
  expect(toRecords(PLAN, PEER, '203.0.113.1', LISTENING, TTL_SECONDS)).toEqual([])
})

test.each(['会', '🗓', 'a\n'])('the longest texts of %j arrive whole', (unit) => {
  const text = unit.repeat(LIMITS.text / unit.length)
  const plan = { ...PLAN, title: text, organiser: text }
  expect(heard(packet(plan))[0].sighting).toMatchObject(plan)
})

test.each(['v=2', 'peer=somebody', 'plan=1', 'ports=0', 'ports=70000', 'ports=1/p2p-circuit', 'title='])(
  'an announcement with %s is ignored',
  (entry) => {
    const [, record] = toRecords(PLAN, PEER, '192.0.2.1', LISTENING, 1) as (Answer & { data: string[] })[]
    expect(fromRecords([record], '192.0.2.1')).toHaveLength(1)
    expect(fromRecords([{ ...record, data: [...record.data, entry] } as Answer], '192.0.2.1')).toEqual([])
  },
)

test('sightings expire, and only their own source can withdraw them', () => {
  const [{ sighting }] = heard(packet())
  const seen = new Sightings()
  seen.note('a', sighting, 100)
  seen.note('b', { ...sighting, title: 'Forged' }, 0)
  seen.expire(99)
  expect(seen.list()).toEqual([sighting])
  seen.expire(100)
  expect(seen.list()).toEqual([])
})

test('a flood fills only its own share of a bounded list', () => {
  const [{ sighting }] = heard(packet())
  const seen = new Sightings()
  for (let i = 0; i < 1_000; i++) seen.note('flood', { ...sighting, plan: `${i}` }, 1)
  expect(seen.list()).toHaveLength(MAX_PER_SOURCE)
  for (let i = 0; i < 1_000; i++) seen.note(`${i}`, { ...sighting, plan: `other ${i}` }, 1)
  expect(seen.list()).toHaveLength(MAX_SIGHTINGS)
})

test('a mutated packet gives well-formed sightings or none', () => {
  const original = packet()
  const property = fc.property(mutation, (mutate) => {
    let records
    try {
      records = decode(mutate(original))
    } catch {
      // As multicast-dns does, which drops the packet.
      return
    }
    for (const { sighting, ttl } of fromRecords(
      [...records.answers!, ...records.additionals!],
      '192.0.2.99',
    )) {
      expect(isPeerId(sighting.peer) && /^[0-9a-f]{32}$/.test(sighting.plan)).toBe(true)
      expect(sighting.title.length).toBeLessThanOrEqual(LIMITS.text)
      expect(ttl).toBeLessThanOrEqual(TTL_SECONDS)
      for (const address of sighting.addresses) expect(parseAddress(address)?.hostname).toBe('192.0.2.99')
    }
  })
  fc.assert(property, FUZZ)
})
