/** The network layer alone, where loopback will not do: multicast, several interfaces and public addresses. */
import { once } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import { expect, test } from 'vitest'
import { lanStory } from '../src-main/network/discovery/testing/lan-story.ts'
import { memoryLan } from '../src-main/network/discovery/testing/memory-lan.ts'
import { isEmpty } from './namespaces/capture.ts'
import { host, hosts, lan, needNamespaces, type Host } from './namespaces/hosts.ts'
import { bundled } from './namespaces/programs.ts'
import { start } from './tacit.ts'

needNamespaces()

const ANYWHERE = '/ip4/0.0.0.0/tcp/4000'
const PLAN = { plan: 'ab'.repeat(16), title: 'Quarterly review', organiser: 'Finance' }
const slow = test.runIf(process.env.TACIT_FULL)

const AGENT = await bundled('agent', 'test/namespaces/agent.ts')

async function agent({ launch }: Host, ...listen: string[]) {
  const child = launch(process.execPath, AGENT, ...listen)
  child.stderr.pipe(process.stderr)
  const exit = once(child, 'exit').then(([status]) => status)
  const answer = async () => (await once(child, 'message'))[0].value
  const call = (...message: unknown[]) => (child.send(message), answer())
  const soon = (...message: unknown[]) =>
    expect.poll(() => call(...message), { timeout: 90_000, interval: 100 })
  return { id: await answer(), call, soon, child, exit }
}

async function relayOn({ prefix }: Host) {
  const { addresses } = await start(['relay', '--json', '--listen', ANYWHERE], { prefix }).event('listening')
  return [{ address: addresses[0] }]
}

const LANS = {
  'in memory': () => lanStory(memoryLan('127.0.0.1').open),
  'on real sockets': async () => {
    const program = await bundled('lan-story', 'test/namespaces/lan-story.ts')
    return (await once((await host()).launch(process.execPath, program), 'message'))[0]
  },
}

test.for(Object.keys(LANS))(
  'a network %s carries packets to all, from joining until closing',
  async (kind) => {
    const data = [Buffer.from('at=127.0.0.1')]
    const record = { name: 'a.local', type: 'TXT', ttl: 30, class: 'IN', flush: true, data }
    const both = ['joined', 'asked for _Story._tcp.local', `127.0.0.1 says ${JSON.stringify([record])}`]
    expect(await LANS[kind]()).toEqual([[...both, 'asked for alone.local'], both])
  },
)

test('a plan is seen on each of its host’s networks at the address there, until it is withdrawn', async () => {
  const [middle, left, right] = await hosts(3)
  const office = await lan('10.1.0', middle, left)
  const packets = await office.capture('ip')
  const [organiser, early, late] = await Promise.all([
    agent(middle, ANYWHERE),
    agent(left, ANYWHERE),
    agent(right),
  ])
  const seenAt = (ip: string) => [{ ...PLAN, peer: organiser.id, addresses: [`/ip4/${ip}/tcp/4000`] }]
  await early.call('browse')
  await organiser.call('browse')
  await organiser.call('announce', [PLAN])
  await early.soon('sightings').toEqual(seenAt('10.1.0.1'))

  // A second interface comes up while the plan is open.
  await lan('11.2.0', middle, right)
  await late.call('browse')
  await late.soon('sightings').toEqual(seenAt('11.2.0.1'))
  expect(await organiser.call('addresses')).toEqual(['/ip4/10.1.0.1/tcp/4000', '/ip4/11.2.0.1/tcp/4000'])
  expect(await organiser.call('sightings')).toEqual([])
  expect(await early.call('routeTo', organiser.id)).toBe('No address is known')

  await organiser.call('stop')
  expect(await organiser.exit).toBe(0)
  // Well before it would expire.
  await expect.poll(() => early.call('sightings'), { timeout: 15_000 }).toEqual([])
  const seen = await packets()
  expect([organiser.id, early.id].map((id) => seen.includes(id))).toEqual([true, false])
  // Nor is the office told of the organiser's address on the other network.
  expect([Buffer.of(10, 1, 0, 1), Buffer.of(11, 2, 0, 1)].map((ip) => seen.includes(ip))).toEqual([
    true,
    false,
  ])
})

test('a host with no network starts, finds its own apps, explains a dial, and stops', async () => {
  const alone = await host()
  const [a, b] = await Promise.all([agent(alone, ANYWHERE), agent(alone)])
  for (const each of [a, b]) await each.call('browse')
  await a.call('announce', [PLAN])
  await b.soon('sightings').toMatchObject([{ addresses: ['/ip4/127.0.0.1/tcp/4000'] }])
  await a.call('announce', [])
  await b.soon('sightings').toEqual([])
  expect(await b.call('dial', a.id, ['/ip4/10.9.0.1/tcp/4000'])).toMatch('(no route)')
  for (const each of [a, b]) await each.call('stop')
  expect(await Promise.all([a.exit, b.exit])).toEqual([0, 0])
})

test('discovery lives with a multicast port that another program keeps to itself', async () => {
  const crowded = await host()
  const hog = "require('dgram').createSocket('udp4').bind(5353, () => console.log())"
  const other = crowded.launch(process.execPath, '-e', hog)
  const [peer] = await Promise.all([agent(crowded, ANYWHERE), once(other.stdout, 'data')])
  await peer.call('browse')
  await peer.call('announce', [PLAN])
  expect(await peer.call('sightings')).toEqual([])
  await peer.call('stop')
  expect(await peer.exit).toBe(0)
})

test('a relayed peer’s own address is dialled only once it is admitted, and its link survives', async () => {
  const machines = await hosts(3)
  // DCUtR dials only what looks public. Nothing leaves these namespaces.
  const internet = await lan('11.0.0', ...machines)
  const [relays, open, hidden] = await Promise.all([
    relayOn(machines[0]),
    agent(machines[1], ANYWHERE),
    agent(machines[2]),
  ])
  for (const each of [open, hidden]) await each.call('setRelays', relays)
  const between = await internet.capture('host 11.0.0.2 and host 11.0.0.3')
  await open.call('setAdmitted', [hidden.id])
  expect(await open.call('dial', hidden.id, await hidden.call('addresses'))).toBe('relay')
  await sleep(1_500)
  expect(isEmpty(await between())).toBe(true)

  await hidden.call('setAdmitted', [open.id])
  await open.soon('routeTo', hidden.id).toBe('direct')
  await sleep(500)
  expect(await open.call('echo')).toBe(true)
  expect(await open.call('dial', hidden.id, await hidden.call('addresses'))).toBe('direct')
})

slow('the plan of a host that was killed expires', async () => {
  const machines = await hosts(2)
  await lan('10.1.0', ...machines)
  const [organiser, guest] = await Promise.all(machines.map((machine) => agent(machine, ANYWHERE)))
  for (const each of [organiser, guest]) await each.call('browse')
  await organiser.call('announce', [PLAN])
  await guest.soon('sightings').toHaveLength(1)
  await sleep(40_000)
  expect(await guest.call('sightings')).toHaveLength(1)
  organiser.child.kill('SIGKILL')
  await guest.soon('sightings').toEqual([])
})

slow('a place at a relay is given up in a long partition, and regained after it', async () => {
  const machines = await hosts(3)
  const network = await lan('10.1.0', ...machines)
  const [relays, a, b] = await Promise.all([relayOn(machines[0]), agent(machines[1]), agent(machines[2])])
  for (const each of [a, b]) await each.call('setRelays', relays)
  const addresses = await b.call('addresses')
  expect(await a.call('dial', b.id, addresses)).toBe('relay')
  network.cut(machines[2])
  expect(await a.call('dial', b.id, addresses)).toMatch('(timed out)')
  await b.soon('relays').toMatchObject([{ state: 'unreachable' }])
  network.heal(machines[2])
  await a.soon('dial', b.id, addresses).toBe('relay')
  expect(await a.call('echo')).toBe(true)
})
