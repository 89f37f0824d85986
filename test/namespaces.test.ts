/** Whole runs of the command line, between hosts that see only what real ones would. */
import { once } from 'node:events'
import { resolve } from 'node:path'
import type { Plugin } from 'esbuild'
import { describe, expect, test } from 'vitest'
import { parseInvitation } from '../src-main/network/invitation.ts'
import { isEmpty, looksRandom, noiseBodies, tcpStreams } from './namespaces/capture.ts'
import { host, hosts, lan, needNamespaces } from './namespaces/hosts.ts'
import { meet, PLAN } from './namespaces/meetings.ts'
import { bundled } from './namespaces/programs.ts'
import { LOOPBACK, start } from './tacit.ts'

needNamespaces()

/** The routes that the peers reported for their links. */
const routes = (ends) =>
  new Set(ends.flatMap(({ events }) => events.flatMap(({ routes = {} }) => Object.values(routes))))

test('three peers meet by mDNS alone and schedule', async () => {
  const machines = await hosts(3)
  const packets = await (await lan('10.1.0', ...machines)).capture('udp')
  const { scheduled } = await meet(machines.map(({ prefix }) => ({ prefix, args: ['--nearby'] })))
  expect(routes(await scheduled())).toEqual(new Set(['direct']))
  expect((await packets()).includes(PLAN.title)).toBe(true)
})

test('an unannounced plan is not multicast, and its host is reached on whichever interface a guest can', async () => {
  const [organiser, ...guests] = await hosts(3)
  await lan('172.17.0', organiser)
  const office = await lan('10.1.0', ...guests, organiser)
  await lan('10.2.0', guests[1], organiser)
  // The first address in the invitation is routed, as a container bridge's or a VPN's would be, to no answer.
  for (const guest of guests) guest.ip('route add 172.17.0.0/24 via 10.1.0.254')
  const packets = await office.capture('udp')
  const { invitation, scheduled } = await meet([organiser, ...guests].map(({ prefix }) => ({ prefix })))
  const listed = parseInvitation(invitation).addresses.map((address) => address.split('/')[2])
  expect(listed).toEqual(['172.17.0.1', '10.1.0.3', '10.2.0.2'])
  await scheduled()
  expect(isEmpty(await packets())).toBe(true)
})

describe('peers that can reach only the relay', () => {
  async function behindRelay({ transport = '', roundTripMs = 0 }) {
    const [server, ...machines] = await hosts(4)
    const network = await lan('10.1.0', server, ...machines)
    network.isolate(...machines)
    const at = (port: number) => `/ip4/10.1.0.1/tcp/${port}${transport}`
    let where = ['--listen', at(4001)]
    if (roundTripMs > 0) {
      // From one peer to another and back, a byte crosses the wire four times.
      const program = await bundled('slow-wire', 'test/namespaces/slow-wire.ts')
      await once(
        server.launch(process.execPath, program, '4001', '4000', `${roundTripMs / 4}`).stdout,
        'data',
      )
      where = ['--listen', '/ip4/127.0.0.1/tcp/4000', '--announce', at(4001)]
    }
    const relay = start(['relay', '--json', '--token', 'letmein', ...where], server)
    const [address] = (await relay.event('listening')).addresses
    // Only the organiser is told of the relay. One guest opens no port at all.
    const args = [['--relay', address, '--relay-token', 'letmein'], [], ['--listen', 'none']]
    return {
      network,
      machines,
      ...(await meet(machines.map(({ prefix }, i) => ({ prefix, args: args[i] })))),
    }
  }

  test('schedule several meetings over WebSocket', async () => {
    const { scheduled } = await behindRelay({ transport: '/ws' })
    expect(routes(await scheduled())).toEqual(new Set(['relay']))
  })

  test('schedule several meetings at 40 ms round trip', async () => {
    const ends = await (await behindRelay({ roundTripMs: 40 })).scheduled()
    expect(routes(ends)).toEqual(new Set(['relay']))
    // The wire really was slow: no round can have taken much less than the 20 ms of one way.
    const { solveMs, rounds } = ends[0].result.stats
    expect(solveMs).toBeGreaterThan(15 * rounds)
  })

  test('schedule them after a partition in the middle of a run has healed', async () => {
    // Slow enough that the cut surely falls inside the run.
    const { network, machines, peers, scheduled } = await behindRelay({ roundTripMs: 80 })
    await peers[1].event('progress', ({ phase }) => phase === 'solving')
    network.cut(machines[1])
    await peers[0].event('progress', ({ offline, runs }) => runs > 0 && offline?.includes('seller'))
    network.heal(machines[1])
    const [{ events }] = await scheduled()
    expect(events.findLast(({ event }) => event === 'progress').runs).toBeGreaterThan(1)
  })
})

describe('a capture of a run on loopback', () => {
  const WORDS = [
    PLAN.title,
    ...PLAN.participants.flatMap(({ name, organization }) => [name, organization]),
    ...PLAN.meetings.map(({ title }) => title),
  ]

  const UNDER_NOISE_ALONE = ['/tacit/link/', '"type":"open"']

  async function captured(wrapper: string[] = []) {
    const machine = await host()
    const packets = await machine.capture('lo')
    const seat = { prefix: [...machine.prefix, ...wrapper], args: LOOPBACK }
    const { invitation, scheduled } = await meet([seat, seat, seat])
    const ends = await scheduled()
    const streams = tcpStreams(await packets())
    const bodies = Buffer.concat(streams.flatMap(noiseBodies))
    expect(bodies.length).toBeGreaterThan(ends.reduce((sum, { result }) => sum + result.stats.bytes, 0))
    const secrets = [...WORDS, parseInvitation(invitation).secret, ...UNDER_NOISE_ALONE]
    const readable = secrets.filter((word) => streams.some((stream) => stream.includes(word)))
    return { readable, random: looksRandom(bodies) }
  }

  // A cost is a small number and cannot be searched for. Instead, every byte is accounted for as ciphertext.
  test('holds no name or title, and nothing but Noise messages that look random', async () => {
    expect(await captured()).toMatchObject({ readable: [], random: true })
  })

  test('would show the protocol if Noise had no cipher, but still no name or title', async () => {
    const swap: Plugin = {
      name: 'no cipher',
      setup: (build) =>
        build.onResolve({ filter: /^@chainsafe\/libp2p-noise$/ }, ({ importer }) =>
          importer.includes('src-main') ? { path: resolve('test/namespaces/no-cipher.ts') } : undefined,
        ),
    }
    const program = await bundled('no-cipher', 'src-main/hosts/cli/main.ts', { plugins: [swap] })
    // Runs this bundle in place of the one that follows node on the command line.
    const { readable, random } = await captured(['sh', '-c', `shift; exec "$0" ${program} "$@"`])
    expect([readable, random]).toEqual([UNDER_NOISE_ALONE, false])
  })
})
