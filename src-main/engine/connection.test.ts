/** The choice of proxy, and the test of a relay. */
import { expect, test } from 'vitest'
import { scratch } from '../../test/tacit.ts'
import { standInProxy, unusedPort } from '../network/proxy/testing/proxies.ts'
import { someId } from '../network/testing/ids.ts'
import { portOf, relay, WS } from '../network/testing/peers.ts'
import { memoryStore } from '../store/store.ts'
import { Connection, type ConnectionSetup } from './connection.ts'
import { NO_PROXY } from './testing/world.ts'

/** A relay under a name that only the proxy knows. */
async function named() {
  const { address } = await relay({
    listen: [WS],
    token: 'right',
    disk: { folder: scratch(), maxBytes: 1e9, keepMs: 1e9 },
  })
  return address.replace(/ip4\/127.0.0.1/, 'dns/relay.invalid')
}

function app(setup: Partial<ConnectionSetup> = {}) {
  const connection = new Connection({
    store: memoryStore(),
    env: {},
    ownRelays: () => [],
    now: Date.now,
    ...setup,
  })
  const test = (address: string, token = 'right') =>
    connection.handlers.testConnection({ relay: { address, token } })
  /** The steps that are not in order. */
  const faults = async (address: string, token?: string) =>
    (await test(address, token)).steps
      .filter(({ state }) => state === 'failed' || state === 'warning')
      .map(({ step, state, detail, remedy }) => (expect(remedy).toBeTruthy(), `${step} ${state}: ${detail}`))
  const wayTo = async (url: string) => (await connection.egress.ways(new URL(url)))[0]
  return Object.assign(connection, { report: test, faults, wayTo })
}

test.each([
  ['a real connection', () => app()],
  ['the stories’ stand-in', () => NO_PROXY],
])('%s with no proxy shows none, and tells of no change', (_, make) => {
  const [connection, changes] = [make(), []]
  connection.onChange(() => changes.push(connection.view()))
  expect([connection.view(), changes]).toEqual([{ source: 'none', needsLogin: false }, []])
})

test('the flag goes before Settings, the environment and the system, in that order', async () => {
  const asked = []
  const store = memoryStore()
  const resolveProxy = async (url: string) => (asked.push(url), 'PROXY system:1')
  const env = { HTTPS_PROXY: 'environment:1', NO_PROXY: 'inside.example.org' }
  const way = (setup: Partial<ConnectionSetup>, url = 'https://example.org/secret.ics') =>
    app({ store, ...setup }).wayTo(url)
  expect(await way({})).toBe('direct')
  expect(await way({ resolveProxy })).toEqual({ url: 'http://system:1' })
  expect(asked).toEqual(['https://example.org/'])
  expect(await way({ resolveProxy, env })).toEqual({ url: 'http://environment:1' })
  for (const url of ['wss://inside.example.org', 'http://127.0.0.1:5232'])
    expect(await way({ env }, url)).toBe('direct')
  app({ store }).handlers.setProxy({ url: 'settings:1' })
  expect(await way({ resolveProxy, env })).toEqual({ url: 'http://settings:1' })
  expect(await way({ resolveProxy, env, proxy: 'flag:1' })).toEqual({ url: 'http://flag:1' })
})

test('a login is asked for, kept out of sight, and sent only to the proxy that it was given for', async () => {
  const address = await named()
  const office = await standInProxy({ login: 'ann:sésame' })
  const hotel = await standInProxy()
  let script = `PROXY ${office.at}`
  const setup = { store: memoryStore(), resolveProxy: async () => script }
  const first = app(setup)
  expect(() => first.handlers.setProxy({ username: 'ann', password: 'sésame' })).toThrow(
    'address of the proxy',
  )
  expect(await first.faults(address)).toEqual([
    `proxy failed: The proxy ${office.url} asks for a user name and password (HTTP 407).`,
  ])
  expect(first.view()).toEqual({ source: 'system', url: office.url, needsLogin: true })
  first.handlers.setProxy({ username: 'ann', password: 'sésame' })
  first.handlers.setProxy({ username: 'ann' })

  const second = app(setup)
  const report = await second.report(address)
  expect(report.steps.map(({ state }) => state).join()).toBe('skipped,ok,skipped,ok,ok,ok,ok')
  expect(second.view()).toEqual({ source: 'system', url: office.url, username: 'ann', needsLogin: false })
  script = `PROXY ${hotel.at}`
  expect(await second.faults(address)).toEqual([])
  expect(hotel.seen[0]).toEqual({ target: `relay.invalid:${portOf(address)}`, login: undefined })
})

test('the next proxy of a script is tried when one is down, but not when one refuses', async () => {
  const address = await named()
  const [refusing, working] = await Promise.all([standInProxy({ port: 443 }), standInProxy()])
  const down = { at: `127.0.0.1:${await unusedPort()}` }
  const faults = (...proxies) =>
    app({ resolveProxy: async () => proxies.map(({ at }) => `PROXY ${at}`).join(';') }).faults(address)
  expect(await faults(down, working)).toEqual([])
  expect(await faults(down)).toEqual([`proxy failed: The proxy http://${down.at} refused the connection.`])
  expect(await faults(refusing, working)).toEqual([expect.stringContaining('does not allow')])
})

test('each later step fails for its own cause', async () => {
  const disk = { folder: scratch(), maxBytes: 1, keepMs: 1 }
  const [bare, full, gone] = await Promise.all([
    relay({ token: 'right' }),
    relay({ listen: [WS], disk }),
    relay(),
  ])
  await gone.stop()
  const { faults } = app()
  expect(await faults(gone.address)).toEqual(['relay failed: Nothing is listening at that address.'])
  expect(await faults(bare.address.replace(/12D3\w+/, someId(1)))).toEqual([
    'relay failed: Another relay answers at that address.',
  ])
  expect(await faults(bare.address, 'wrong')).toEqual(['token failed: The relay refused the token.'])
  expect(await faults(full.address)).toEqual(['board failed: The relay has no room for more plans.'])
  expect(await faults(full.address.replace('/ws/', '/wss/'))).toEqual([expect.stringMatching('^tls failed')])
  expect(
    await app({ now: () => Date.now() - 3_600_000, proxy: 'unused.invalid:1' }).faults(bare.address),
  ).toEqual([
    expect.stringMatching('^proxy warning: .* not a WebSocket address'),
    expect.stringMatching('^board warning: The relay keeps no plans'),
    'clock warning: This computer’s clock is 60 minutes behind the relay’s.',
  ])
})
