/** Programs on different versions of the wire, as real processes: each is told who must update, and nothing is lost. */
import { createHash } from 'node:crypto'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { base32 } from '@scure/base'
import { expect, onTestFinished, test } from 'vitest'
import { APP_LINK } from '../shared/api/invitation-text.ts'
import { startEngine } from '../src-main/engine/index.ts'
import { planOf } from '../src-main/engine/testing/plans.ts'
import { parseInvitation } from '../src-main/network/invitation.ts'
import { WIRE } from '../src-main/network/protocols.ts'
import { TCP } from '../src-main/network/testing/peers.ts'
import { expectOptimum, writePlan } from './example.ts'
import { BIN, LOOPBACK, NOW, run, scratch, start } from './tacit.ts'

/** This build, with one piece of its text changed. */
function buildWith(text: string, replacement: string) {
  const pieces = readFileSync(BIN, 'utf8').split(text)
  expect(pieces).toHaveLength(2)
  const bin = join(scratch(), 'tacit.cjs')
  writeFileSync(bin, pieces.join(replacement))
  return bin
}
const onWire = (version: number) => buildWith(`var WIRE = ${WIRE};`, `var WIRE = ${version};`)

/** As long as a ticket, so that it can take the place of one in an invitation. */
const TOKEN = 't'.repeat(95)

async function relay(bin: string, home = scratch(), listen = TCP) {
  const args = ['relay', '--json', '--listen', listen, '--home', home, '--token', TOKEN, '--now', NOW]
  const started = start(args, { bin })
  const [address] = (await started.event('listening')).addresses
  return { ...started, address, home, flags: ['--relay', address, '--relay-token', TOKEN] }
}

function pair() {
  const folder = writePlan(scratch(), planOf(['a', 'b']))
  const app = (bin, ...args) => start([...args, '--json', '--yes', ...LOOPBACK], { bin })
  const as = (id) => ['--as', id, '--prefs', join(folder, `${id}.json`), '--home', join(folder, id)]
  return {
    host: (bin, ...flags) => app(bin, 'host', join(folder, 'plan.json'), ...as('a'), ...flags),
    join: (bin, { invitation }, ...flags) => app(bin, 'join', invitation, ...as('b'), ...flags),
    resume: (bin, id, ...flags) => app(bin, 'resume', '--home', join(folder, id), ...flags),
    finish: async (...apps) =>
      expectOptimum(folder, await Promise.all(apps.map((app) => app.event('result')))),
  }
}

const ended = (status: number, words: string) => ({ status, error: expect.stringContaining(words) })
const warned = (app, words: string) => app.event('warning', ({ message }) => message.includes(words))
const kill = ({ child, exit }) => child.kill('SIGKILL') && exit

test.each([
  ['relay', WIRE - 1, 'The relay runs an older Tacit.', 'to update it'],
  ['trustee', WIRE + 1, 'The relay runs a newer Tacit.', 'You must update yours'],
])(
  'tacit doctor fails a %s link on wire %i, and says who must update',
  async (kind, wire, detail, remedy) => {
    const { address } = await relay(onWire(wire))
    const { status, events } = await run(['doctor', '--json', `tacit://${kind}${address}#${TOKEN}`])
    expect([status, events[0].steps.filter(({ state }) => state === 'failed')]).toMatchObject([
      1,
      [{ step: kind, detail, remedy: expect.stringContaining(remedy) }],
    ])
  },
)

test('an older relay is named as a trustee, to the organiser, and to a guest who meets nothing else', async () => {
  const [plan, { address, flags }] = [pair(), await relay(onWire(WIRE - 1))]
  const words = 'The relay runs an older Tacit, and its operator must update it'
  expect(await plan.host(BIN, ...flags, '--trustee', address).exit).toMatchObject(
    ended(2, 'runs an older Tacit. Ask its operator to update it'),
  )
  const organiser = plan.host(BIN, ...flags, '--leave')
  await Promise.all([warned(organiser, words), organiser.exit])
  expect(await plan.join(BIN, await organiser.event('invitation')).exit).toMatchObject(ended(2, words))
})

test('a plan at a relay that is updated stops its apps, and goes on once they are updated too', async () => {
  const [plan, newer, before] = [pair(), onWire(WIRE + 1), await relay(BIN)]
  const { events } = await plan.host(BIN, ...before.flags, '--leave').exit
  const invited = events.find(({ event }) => event === 'invitation')
  expect((await plan.join(BIN, invited, '--leave').exit).status).toBe(0)
  await kill(before)
  await relay(newer, before.home, before.address.split('/p2p/')[0])

  const words = 'The relay runs a newer Tacit, so you must update yours'
  expect(await plan.resume(BIN, 'b').exit).toMatchObject(ended(1, words))
  const organiser = plan.resume(BIN, 'a')
  await warned(organiser, words)
  await kill(organiser)
  await plan.finish(plan.resume(newer, 'a'), plan.resume(newer, 'b'))
})

test('without a relay, a guest is told by the organiser’s app or by its invitation', async () => {
  const [plan, older] = [pair(), onWire(WIRE - 1)]
  const guest = plan.join(BIN, await plan.host(older).event('invitation'))
  expect(await guest.exit).toMatchObject(ended(2, 'The organiser runs an older Tacit, and must update it'))
  const invited = await pair().host(BIN).event('invitation')
  expect(await plan.join(older, invited).exit).toMatchObject(ended(2, 'you must update yours'))
})

test('an organiser who has updated, and a guest whose app stays open, are each told of the other', async () => {
  const plan = pair()
  const organiser = plan.host(BIN)
  const { invitation } = await organiser.event('invitation')
  const guest = await startEngine({ listen: [TCP], mdns: false, now: Date.parse(NOW) })
  onTestFinished(() => guest.close())
  const { id } = await guest.call('join', { target: { invitation }, as: 'b' })
  await guest.call('sync', { id })
  await kill(organiser)

  await warned(plan.resume(onWire(WIRE + 1), 'a'), 'B runs an older Tacit, and must update it')
  const problem = async () => (await guest.call('snapshot', {})).plans[0].problem
  await expect
    .poll(problem, { timeout: 60_000 })
    .toEqual({ kind: 'outdated', message: expect.stringContaining('A runs a newer Tacit') })
})

test('a runner that is at the board, but links on another version, is named', async () => {
  const [plan, { flags }] = [pair(), await relay(BIN)]
  const newer = buildWith('/tacit/link/${WIRE}', `/tacit/link/${WIRE + 1}`)
  const organiser = plan.host(newer, ...flags)
  const guest = plan.join(BIN, await organiser.event('invitation'))
  expect(await guest.exit).toMatchObject(ended(1, 'A runs a newer Tacit, so you must update yours'))
})

test('an invitation of version 1, with the relay’s token in it, still leads to a result', async () => {
  const [plan, { flags, address }] = [pair(), await relay(BIN)]
  const { events } = await plan.host(BIN, ...flags, '--leave').exit
  const { invitation: today } = events.find(({ event }) => event === 'invitation')
  const bytes = Buffer.from(base32.decode(today.slice(APP_LINK.length).toUpperCase()))
  bytes[0] = 1
  bytes.write(TOKEN, bytes.indexOf('tacit-ticket.'))
  createHash('sha256')
    .update(bytes.subarray(0, -4))
    .digest()
    .copy(bytes, bytes.length - 4)
  const invitation = APP_LINK + base32.encode(bytes)
  expect(parseInvitation(invitation).relays).toEqual([{ address, token: TOKEN }])

  // The organiser is away, so only the relay can have shown the plan.
  const guest = plan.join(BIN, { invitation }, '--leave')
  await Promise.all([guest.event('answered'), guest.exit])
  await plan.finish(plan.resume(BIN, 'a'), plan.resume(BIN, 'b'))
})
