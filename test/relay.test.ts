/** `tacit relay` as its operator meets it: killed, out of disk, asked for its health and its setup link. */
import { spawnSync } from 'node:child_process'
import { randomBytes } from 'node:crypto'
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { parseSetupLink } from '../shared/api/connection.ts'
import { isGenuine, parseRecord } from '../src-main/board/record.ts'
import { tokenDigest } from '../src-main/network/relay-access.ts'
import { expectEcho, peer, portOf, TCP, WS } from '../src-main/network/testing/peers.ts'
import { ticketFor } from '../src-main/network/ticket.ts'
import { newBoard } from '../src-main/server/relay/testing/boards.ts'
import { person } from '../src-main/server/relay/testing/people.ts'
import { need, works } from './namespaces/hosts.ts'
import { run, scratch, start, testSignals } from './tacit.ts'

const TOKEN = 'token-of-the-operator'
const env = { TACIT_RELAY_TOKEN: TOKEN }

async function relayAt(home: string, { args = [] as string[], prefix = [] as string[] } = {}) {
  const relay = start(['relay', '--json', '--home', home, '--listen', WS, ...args], { env, prefix })
  const [address] = (await relay.event('listening')).addresses
  const get = (path: string, init?: RequestInit) => fetch(`http://127.0.0.1:${portOf(address)}${path}`, init)
  return { ...relay, address, get }
}

test('SIGKILL while the relay writes loses nothing that it acknowledged', async () => {
  const home = scratch()
  const acknowledged = new Map<string, number>()
  let [identity, board, version] = [undefined, undefined, 0]
  const kills = process.env.TACIT_FULL ? 40 : 3
  for (let round = 0; round <= kills; round++) {
    const relay = await relayAt(home)
    const owner = await person(relay.address, TOKEN, identity)
    identity = owner.identity
    board ??= newBoard(owner)
    const { post, records } = await owner.open(board, round === 0)
    const kept = records.map((bytes) => parseRecord(bytes)!)
    expect(kept.every((record) => isGenuine(board.id, record))).toBe(true)
    for (const [slot, least] of acknowledged)
      expect(kept.find((record) => record.slot === slot)?.version).toBeGreaterThanOrEqual(least)
    expect(readdirSync(join(home, 'boards', board.id))).toHaveLength(kept.length)
    if (round === kills) break

    // All are sent at once, so that the relay is at work on later ones when the kill comes.
    const posted = Array.from({ length: 200 }, () =>
      board.record(owner, 1 + (++version % 23), randomBytes(20_000), version),
    )
    const answers = await Promise.all(
      posted.map(async (record, k) => {
        const answer = await post(record)
        if (answer === 'stored') acknowledged.set(record.slot, record.version)
        if (k === 10 + round) relay.child.kill('SIGKILL')
        return answer
      }),
    )
    expect(new Set(answers)).toEqual(new Set(['stored', 'closed']))
    await Promise.all([relay.exit, owner.network.stop()])
  }
}, 600_000)

testSignals(
  'the setup link is given when asked for, and neither disk nor log holds a token or a ticket',
  async () => {
    const home = scratch()
    const relay = await relayAt(home)
    const { stdout: link } = await run(['relay', '--home', home, '--setup-link'], { env })
    expect(parseSetupLink(link)).toEqual({ address: relay.address, token: TOKEN })
    const doctor = await run(['doctor', '--relay', link.trim()])
    expect(doctor).toMatchObject({ status: 0, stdout: expect.stringMatching(/Storage +ok/) })

    const board = newBoard(await person(relay.address, TOKEN))
    const ticket = ticketFor(TOKEN, board.id)
    const guest = await person(relay.address, ticket)
    expect(await (await guest.open(board, true)).post(board.record(guest, 1, 'a body'))).toBe('stored')
    await person(relay.address, 'a-mistyped-token')
    await relay.get(`/join?${ticket}`)
    relay.child.kill('SIGTERM')
    const { status, stdout, stderr } = await relay.exit
    expect(status).toBe(0)

    const files = readdirSync(home, { recursive: true, withFileTypes: true }).filter((entry) =>
      entry.isFile(),
    )
    const all = [
      stdout,
      stderr,
      ...files.map(({ parentPath, name }) => name + readFileSync(join(parentPath, name))),
    ].join()
    const secrets = [
      TOKEN,
      tokenDigest(TOKEN),
      ticket.slice(-32),
      board.proof(guest.id).signature,
      'a-mistyped-token',
    ]
    expect([...secrets, 'a body'].filter((text) => all.includes(text))).toEqual(['a body'])
  },
)

testSignals(
  'tacit relay serves TCP and WebSocket under a token, and keeps its address over a restart',
  async () => {
    const common = ['relay', '--json', '--home', scratch()]
    const env = { TACIT_RELAY_TOKEN: 'from-the-environment' }
    const first = start([...common, '--listen', TCP, '--listen', WS], { env })
    const { addresses } = await first.event('listening')
    const [a, b, stranger] = await Promise.all([peer([]), peer([]), peer([])])
    await a.setRelays([{ address: addresses[0], token: env.TACIT_RELAY_TOKEN }])
    await b.setRelays([{ address: addresses[1], token: env.TACIT_RELAY_TOKEN }])
    await stranger.setRelays([{ address: addresses[0] }])
    expect([a, b, stranger].map((each) => each.relays()[0].state)).toEqual(['ready', 'ready', 'denied'])
    await expectEcho(await a.dial(b.id, b.addresses()))

    const [socket, identity] = addresses[0].split('/p2p/')
    expect(await run(['relay', '--json', '--listen', socket])).toMatchObject({
      status: 1,
      error: expect.stringContaining('is in use'),
    })
    first.child.kill('SIGTERM')
    const { status, stdout, stderr } = await first.exit
    expect(status).toBe(0)
    expect(stdout + stderr).not.toContain(env.TACIT_RELAY_TOKEN)

    const announced = '/dns4/relay.example.org/tcp/443/wss'
    const second = start([...common, '--listen', WS, '--announce', announced])
    expect((await second.event('listening')).addresses).toEqual([`${announced}/p2p/${identity}`])
  },
)

test('the relay serves the page and the operator’s downloads, and takes nothing', async () => {
  const args = [
    '--download',
    'Windows=https://example.org/get?os=win',
    '--download',
    'https://example.org/?a=b',
  ]
  const { get } = await relayAt(scratch(), { args })
  const answer = await get('/join')
  expect(answer.headers.get('content-security-policy')).toMatch(
    /^default-src 'none'; script-src 'self' 'wasm-unsafe-eval' 'sha256-[^ ]+';.*frame-ancestors 'none'$/,
  )
  const [worker] = /assets\/worker-[\w-]+\.js/.exec(await answer.text())!
  const copies = await Promise.all(
    ['br', 'gzip', 'identity'].map(async (encoding, k) =>
      (await get(`${k ? '/join' : ''}/${worker}`, { headers: { 'Accept-Encoding': encoding } })).text(),
    ),
  )
  expect([copies[0].length > 100_000, new Set(copies).size]).toEqual([true, 1])
  expect(await (await get('/downloads.json')).json()).toEqual([
    { label: 'Windows', url: 'https://example.org/get?os=win' },
    { label: 'Download Tacit', url: 'https://example.org/?a=b' },
  ])
  const others = await Promise.all([get('/health'), get('/join', { method: 'POST' }), get('/identity.json')])
  expect(others.map(({ status }) => status)).toEqual([200, 405, 404])
})

test.each([
  [['relay', '--listen', '0.0.0.0:4001'], 'The listen address "0.0.0.0:4001"'],
  [['relay', '--listen', TCP, '--announce', '/ip4/0.0.0.0/tcp/4001'], 'The announced address'],
  [['relay', '--listen', TCP, '--token', ''], 'The token'],
  [['relay', '--max-disk', '500'], 'a size from 1MB'],
  [['relay', '--download', 'Windows=javascript:alert(1)'], 'an https: address'],
  [['relay', '--setup-link'], 'needs the --home'],
  [['doctor'], 'Name a relay'],
  [['doctor', '--proxy', 'socks5://me:sesame@127.0.0.1:1'], '--proxy must be'],
  [['serve', '--now', '2027-03-01T09:00'], '--now must be'],
])('tacit %j is bad input', async (args, message) => {
  const { status, stderr } = await run(args)
  expect([status, stderr.includes('sesame')]).toEqual([2, false])
  expect(stderr).toContain(message)
  expect(stderr.trim().split('\n')).toHaveLength(1)
})

describe('on a disk of its own', () => {
  need(works('unshare', '--mount', 'true'), 'A disk of its own needs Linux and root')

  test('a full disk is refused with the cause and no path, and the relay goes on when there is room', async () => {
    const home = scratch()
    const mount = 'mount -t tmpfs -o size=1m tmpfs "$0" && head -c 500000 /dev/zero >"$0/other" && exec "$@"'
    const relay = await relayAt(home, { prefix: ['unshare', '--mount', 'sh', '-c', mount, home] })
    const inside = `/proc/${relay.child.pid}/root${home}`
    const owner = await person(relay.address, TOKEN)
    const board = newBoard(owner)
    const { post } = await owner.open(board, true)
    const [first, second] = [1, 2].map((version) => board.record(owner, 1, randomBytes(300_000), version))
    expect([await post(first), await post(second)]).toEqual(['stored', 'the relay’s disk is full'])
    expect(await relay.event('warning')).toMatchObject({ message: 'The disk is full' })
    const again = await owner.open(board)
    expect(again.records.map((bytes) => parseRecord(bytes)!.id)).toEqual([board.charter.id, first.id])

    expect(() => writeFileSync(join(inside, 'rest'), Buffer.alloc(500_000))).toThrow('ENOSPC')
    await expect
      .poll(async () => (await relay.get('/health')).status, { timeout: 60_000, interval: 500 })
      .toBe(503)
    rmSync(join(inside, 'other'))
    expect(await again.post(second)).toBe('stored')
  })
})

describe('the unit file', () => {
  need(works('systemd-analyze', '--version'), 'The check needs systemd-analyze')

  test('is accepted by systemd without a remark', () => {
    const verified = spawnSync('systemd-analyze', ['verify', 'deploy/tacit-relay.service'], {
      encoding: 'utf8',
    })
    expect(verified.status).toBe(0)
    expect(verified.stdout + verified.stderr).not.toContain('tacit-relay')
  })
})
