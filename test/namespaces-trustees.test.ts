/** Two companies, each with a relay and its trustee behind Caddy, run from the files in deploy/. All hosts are this test's own. */
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { planOf, preferring } from '../src-main/engine/testing/plans.ts'
import { expectOptimum, writePlan } from './example.ts'
import { printed, unitArguments } from './namespaces/company.ts'
import { hosts, lan, need, needNamespaces, works, type Host } from './namespaces/hosts.ts'
import { BIN, NOW, run, scratch, start } from './tacit.ts'

needNamespaces()
need(works('caddy', 'version'), 'These tests need Caddy')

const NAMES = { north: 'relay.north.example', south: 'relay.south.example', inside: 'relay.inside.example' }

/** `outside` stands for the internet. `inside` is South's own network, which the laptop is on too. */
async function companies({ bin = BIN, southFlags = [] as string[] } = {}) {
  const [north, south, laptop, inner] = await hosts(4)
  await lan('203.0.113', north, south, laptop)
  const inside = await lan('10.9.0', inner, south, laptop)
  const folder = scratch()
  const names = join(folder, 'hosts')
  writeFileSync(names, `203.0.113.1 ${NAMES.north}\n203.0.113.2 ${NAMES.south}\n10.9.0.1 ${NAMES.inside}\n`)
  const on = (host: Host) => [
    ...host.prefix,
    'unshare',
    '--mount',
    'sh',
    '-c',
    'mount --bind "$0" /etc/hosts && exec "$@"',
    names,
  ]

  // Both use one local authority, so they start in turn.
  for (const [host, name] of [
    [north, NAMES.north],
    [south, NAMES.south],
  ] as const) {
    const site = readFileSync('deploy/Caddyfile', 'utf8').replaceAll('relay.example.org', name)
    writeFileSync(join(folder, name), `{\nlocal_certs\nskip_install_trust\nadmin off\n}\n${site}`)
    const homes = ['HOME', 'XDG_DATA_HOME', 'XDG_CONFIG_HOME'].map((variable) => `${variable}=${folder}`)
    const caddy = host.launch(
      'env',
      ...homes,
      'caddy',
      'run',
      '--adapter',
      'caddyfile',
      '--config',
      join(folder, name),
    )
    await printed(caddy, 'certificate obtained successfully')
  }
  const trust = { SSL_CERT_FILE: join(folder, 'caddy/pki/authorities/local/root.crt') }
  const relayOn = async (host: Host, name: string, flags: string[] = []) => {
    const home = join(folder, `home of ${name}`.replaceAll(' ', '-'))
    const env = { ...trust, TACIT_RELAY_TOKEN: `token-of-${name}` }
    await start([...unitArguments(home, name), ...flags, '--now', NOW, '--json'], {
      prefix: on(host),
      env,
      bin,
    }).event('listening')
    const { events } = await run(['relay', '--home', home, '--setup-link', '--trustee-link', '--json'], {
      env,
    })
    return { setupLink: events[0].link as string, trusteeLink: events[1].link as string }
  }
  const [northern, southern] = await Promise.all([
    relayOn(north, NAMES.north),
    relayOn(south, NAMES.south, southFlags),
  ])
  const tacit = (args: string[], env = trust) => run([...args, '--json'], { prefix: on(laptop), env })
  /** One visit by one person. Each has ended before the next begins, so no two are ever online together. */
  const visit = (args: string[], env?) =>
    tacit([...args, '--listen', 'none', '--no-mdns', '--now', NOW, '--yes', '--leave'], env)
  return { northern, southern, inside, inner, tacit, visit }
}

const eventIn = ({ events }, name: string) => events.find(({ event }) => event === name)

test('people of two companies answer one after another, each sees whose trustees they are, and the time is found', async () => {
  const { northern, southern, tacit, visit } = await companies()
  const costs = [
    [3, 0, 0, 0],
    [0, 'never', 0, 1],
    [0, 0, 1, 3],
  ] as const
  const folder = writePlan(
    scratch(),
    planOf(['a/North', 'b/South', 'c/South']),
    (_, k) => preferring(...costs[k]).preferences,
  )
  const homes = { a: scratch(), b: scratch(), c: scratch() }
  const as = (id: string) => ['--as', id, '--prefs', join(folder, `${id}.json`), '--home', homes[id]]
  const trustees = ['--trustee', northern.setupLink, '--trustee', southern.trusteeLink]
  const { link } = eventIn(
    await visit(['host', join(folder, 'plan.json'), ...as('a'), ...trustees]),
    'invitation',
  )

  const first = await visit(['join', link, ...as('b')])
  expect(eventIn(first, 'answered')).toEqual({
    event: 'answered',
    holders: [],
    trustees: [
      { name: 'north', host: NAMES.north, checked: true },
      { name: 'south', host: NAMES.south, checked: true },
    ],
    needed: false,
  })
  expect(eventIn(first, 'review').sheet[0].lines[0]).toContain(
    `the trustee “south” at ${NAMES.south} worked together`,
  )
  await visit(['join', link, ...as('c')])
  const results = []
  for (const home of Object.values(homes)) {
    const look = async () => (await visit(['resume', '--home', home])).result
    await expect
      .poll(async () => results[results.push(await look()) - 1] ?? results.pop(), { timeout: 60_000 })
      .toBeDefined()
  }
  await expectOptimum(folder, results)
  expect((await tacit(['doctor', southern.trusteeLink])).events[0].steps.at(-1)).toMatchObject({
    step: 'trustee',
    state: 'ok',
  })
})

/** How many packets South's trustee sends to a relay inside its network, when a plan names that by number and by name. */
async function packetsToInside(options = {}) {
  const { southern, inside, inner, visit } = await companies(options)
  const listen = ['--listen', '/ip4/10.9.0.1/tcp/4001', '--listen', '/ip4/10.9.0.1/tcp/4002/ws']
  const { addresses } = await start(['relay', '--home', scratch(), ...listen, '--now', NOW, '--json'], {
    prefix: inner.prefix,
  }).event('listening')
  const byName = addresses.map((address) => address.replace('/ip4/10.9.0.1', `/dns4/${NAMES.inside}`))
  const folder = writePlan(scratch(), planOf(['a', 'b']))
  const captured = await inside.capture('ip and src host 10.9.0.2')
  const errors = []
  for (const relay of [...addresses, ...byName]) {
    const flags = ['--as', 'a', '--prefs', join(folder, 'a.json'), '--home', scratch(), '--relay', relay]
    errors.push(
      (await visit(['host', join(folder, 'plan.json'), ...flags, '--trustee', southern.trusteeLink])).error,
    )
  }
  // A capture begins with a header of 24 bytes.
  return { errors, bytes: (await captured()).length - 24 }
}

test('a plan at a private address, by number or by name, makes the trustee dial nothing', async () => {
  const { errors, bytes } = await packetsToInside()
  expect(errors).toEqual(Array(4).fill(expect.stringContaining('whose address is a private one')))
  expect(bytes).toBe(0)
})

test('it dials there once its operator allows that', async () => {
  const { errors, bytes } = await packetsToInside({ southFlags: ['--trustee-allow', '10.9.0.0/24'] })
  expect(errors).toEqual(Array(4).fill(undefined))
  expect(bytes).toBeGreaterThan(0)
})
