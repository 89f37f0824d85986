import { connect } from 'node:net'
import { once } from 'node:events'
import { expect, test } from 'vitest'
import { Destinations, LOOPBACK } from './destinations.ts'
import { portOf, wire } from './testing/peers.ts'

const isAllowed = (destinations: Destinations, hostname: string) =>
  destinations.resolve(hostname).then(Boolean, () => false)

// Numbers are judged as they stand: nothing is looked up or dialled.
test.each([
  ...[
    '0.0.0.0',
    '10.1.2.3',
    '100.64.0.1',
    '127.0.0.2',
    '169.254.0.1',
    '172.31.255.255',
    '192.168.1.1',
    '224.0.0.251',
    '255.255.255.255',
  ],
  ...[
    '::',
    '::1',
    '::ffff:10.0.0.1',
    '::ffff:7f00:1',
    '64:ff9b::a00:1',
    '2002:a00:1::',
    'fd00::1',
    'fe80::1',
    'ff02::1',
  ],
])('%s is private', async (ip) => {
  expect(await isAllowed(new Destinations([]), ip)).toBe(false)
})

test.each(['172.32.0.1', '198.51.100.7', '203.0.113.9', '2001:db8::1'])('%s is public', async (ip) => {
  expect(await isAllowed(new Destinations([]), ip)).toBe(true)
})

test('an operator allows a network, and no more', async () => {
  const destinations = new Destinations(['10.1.0.0/16', 'fd00::7'])
  const hostnames = ['10.1.9.9', '10.2.0.1', 'fd00::7', 'fd00::8']
  expect(await Promise.all(hostnames.map((hostname) => isAllowed(destinations, hostname)))).toEqual([
    true,
    false,
    true,
    false,
  ])
  for (const wrong of ['relay.example.org', '10.0.0.0/33', ''])
    expect(() => new Destinations([wrong])).toThrow('neither')
})

test('a name is refused if any of its addresses is private', async () => {
  expect(await isAllowed(new Destinations([], async () => ['203.0.113.9', '10.0.0.1']), 'mixed.test')).toBe(
    false,
  )
})

test('a name that turns private after it was checked is not dialled', async () => {
  const server = await wire()
  const dial = async (allowed: string[]) => {
    const answers = [['203.0.113.9'], ['127.0.0.1']]
    const destinations = new Destinations(allowed, async () => answers.shift()!)
    await destinations.resolve('turning.test')
    const socket = connect({
      host: 'turning.test',
      port: portOf(server.address),
      lookup: destinations.lookup,
    })
    await once(socket, 'connect').finally(() => socket.destroy())
  }
  await expect(dial([])).rejects.toThrow('private address')
  expect(server.calls).toBe(0)
  await dial(LOOPBACK)
})
