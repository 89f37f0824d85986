/** A relay under floods, as a real process on loopback. Its memory is measured by the benchmark. */
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { formatSetupLink } from '../shared/api/connection.ts'
import { planOf } from '../src-main/engine/testing/plans.ts'
import { MAX_ARRIVALS } from '../src-main/network/arrivals.ts'
import { parseInvitation } from '../src-main/network/invitation.ts'
import { portOf, TCP, WS } from '../src-main/network/testing/peers.ts'
import { SHARES } from '../src-main/server/relay/limits.ts'
import * as floods from '../src-main/server/relay/testing/floods.ts'
import { expectOptimum, guest, host, writePlan } from './example.ts'
import { BIN, NOW, scratch, start } from './tacit.ts'

const TOKEN = 'token-of-the-operator'

/** A relay with a trustee, and the ticket of a plan there. */
async function relayOf(bin = BIN) {
  const flags = ['--listen', TCP, '--listen', WS, '--token', TOKEN, '--trustee', 'North', '--now', NOW]
  const { addresses } = await start(['relay', '--json', '--home', scratch(), ...flags], { bin }).event(
    'listening',
  )
  const [ws, tcp] = [true, false].map((isWs) => addresses.find((each) => each.includes('/ws') === isWs))
  const open = async (...flags: string[]) => {
    const folder = writePlan(scratch(), planOf(['a', 'b']))
    const link = formatSetupLink({ address: ws, token: TOKEN })
    return { folder, organiser: await host(folder, 'a', '--trustee', link, '--yes', ...flags) }
  }
  const { organiser } = await open('--leave', '--home', scratch())
  await organiser.exit
  const { peer: trustee } = await (
    await fetch(`http://127.0.0.1:${portOf(ws)}/.well-known/tacit-trustee`)
  ).json()
  return { ws, tcp, trustee, open, ticket: parseInvitation(organiser.invitation).relays[0].token! }
}

/** The built relay with one of its limits taken away. */
function without(text: string, replacement: string) {
  const source = readFileSync(BIN, 'utf8')
  expect(source.split(text)).toHaveLength(2)
  const bin = join(scratch(), 'tacit.cjs')
  writeFileSync(bin, source.replace(text, replacement))
  return bin
}

const CASES = [
  {
    name: 'silent WebSockets',
    flood: (relay) => floods.silentSockets(relay, 200),
    most: MAX_ARRIVALS,
    guard: ['this.waiting.size <= MAX_ARRIVALS', 'true'],
  },
  {
    name: 'circuits to a receiver that does not read',
    flood: (relay) => floods.unreadCircuits(relay, 4),
    most: 1,
    guard: ['overShare(holdings, SHARES.memory)', 'void 0'],
  },
  {
    name: 'frames that are never finished',
    flood: (relay) => floods.unfinishedFrames(relay, 60),
    most: 42,
    guard: ['overShare(holdings, SHARES.memory)', 'void 0'],
  },
  {
    name: 'one ticket with many identities',
    flood: (relay) => floods.madeUpIdentities(relay, 128),
    most: SHARES.places.plan,
    guard: ['inPlan.length <= SHARES.places.plan', 'true'],
  },
  {
    name: 'circuits to the trustee',
    flood: (relay) => floods.idleCircuits(relay, relay.trustee, 90),
    most: SHARES.circuits.plan,
    guard: ['overShare([...circuits.values()], SHARES.circuits)', 'void 0'],
  },
]

test.each(CASES)('$name get their share, and an honest plan finishes', async ({ flood, most }) => {
  const relay = await relayOf()
  const { held, stop } = await flood(relay)
  onTestFinished(stop)
  await expect.poll(held, { timeout: 10_000 }).toBeLessThanOrEqual(most)
  const { folder, organiser } = await relay.open()
  const ended = await Promise.all([organiser.exit, guest(folder, 'b', organiser.invitation, '--yes').exit])
  await expectOptimum(
    folder,
    ended.map(({ result }) => result),
  )
  expect((await fetch(`http://127.0.0.1:${portOf(relay.ws)}/health`)).status).toBe(200)
})

test.each(CASES)('$name take more from a relay without that limit', async ({ flood, most, guard }) => {
  const { held, stop } = await flood(await relayOf(without(...guard)))
  onTestFinished(stop)
  await new Promise((resolve) => setTimeout(resolve, 1_000))
  expect(held()).toBeGreaterThan(most)
})
