/** Trustees as real processes on loopback. */
import { spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, onTestFinished, test } from 'vitest'
import { planOf, preferring, slot } from '../src-main/engine/testing/plans.ts'
import { portOf, WS } from '../src-main/network/testing/peers.ts'
import { testOnFullDisk } from '../src-main/server/testing/full-disk-suite.ts'
import { expectOptimum, guest, host, writePlan } from './example.ts'
import { NOW, run, scratch, start } from './tacit.ts'

async function relayOf(name: string, flags: string[] = [], home = scratch()) {
  const env = { TACIT_RELAY_TOKEN: `token of ${name}` }
  const launch = (listen: string, now = NOW) =>
    start(
      ['relay', '--json', '--home', home, '--listen', listen, '--trustee', name, '--now', now, ...flags],
      { env },
    )
  let process = launch(WS)
  const [address] = (await process.event('listening')).addresses
  const { events } = await run(['relay', '--json', '--home', home, '--setup-link', '--trustee-link'], { env })
  return {
    home,
    setupLink: events[0].link as string,
    trusteeLink: events[1].link as string,
    log: () => process.stdout() + process.stderr(),
    health: async () => (await fetch(`http://127.0.0.1:${portOf(address)}/health`)).text(),
    async restart(meanwhile = () => {}, now = NOW) {
      process.child.kill('SIGKILL')
      await once(process.child, 'close')
      meanwhile()
      process = launch(address.split('/p2p/')[0], now)
      await process.event('listening')
    },
  }
}

const COSTS = [
  [3, 0, 0, 0],
  [0, 'never', 0, 1],
] as const
const planned = (more = {}) =>
  writePlan(
    scratch(),
    { ...planOf(['a', 'b'], undefined, more), title: 'Merger talks' },
    (_, k) => preferring(...COSTS[k]).preferences,
  )
const resume = (home: string, ...flags: string[]) =>
  run(['resume', '--home', home, '--json', '--no-mdns', '--now', NOW, ...flags])
async function hostAndLeave(folder: string, trustee: string, home: string) {
  const organiser = await host(folder, 'a', '--trustee', trustee, '--yes', '--leave', '--home', home)
  await organiser.exit
  return organiser.invitation
}
const eventIn = ({ events }, name: string) => events.find(({ event }) => event === name)

test('two trustees find the time through a kill, and neither disk nor log holds the plan, an answer or the time', async () => {
  const [north, south] = await Promise.all([relayOf('North'), relayOf('South')])
  const [folder, ...homes] = [planned(), scratch(), scratch()]
  const trustees = ['--trustee', north.setupLink, '--trustee', south.trusteeLink]
  const organiser = await host(folder, 'a', ...trustees, '--yes', '--leave', '--home', homes[0])
  expect(eventIn(await organiser.exit, 'answered')).toEqual({
    event: 'answered',
    holders: [],
    trustees: ['North', 'South'].map((name) => ({ name, host: '127.0.0.1', checked: false })),
    needed: false,
  })
  await south.restart()
  const answered = await guest(folder, 'b', organiser.invitation, '--yes').exit
  await expectOptimum(folder, [(await resume(homes[0])).result, answered.result])

  const files = [north, south]
    .flatMap(({ home }) => readdirSync(home, { recursive: true, withFileTypes: true }))
    .filter((entry) => entry.isFile())
  const kept = [
    north.log(),
    south.log(),
    ...files.map(({ parentPath, name }) => readFileSync(join(parentPath, name), 'latin1')),
  ].join()
  expect(files.filter(({ name }) => name.startsWith('plan-'))).toHaveLength(2)
  for (const secret of [
    'Merger',
    'never',
    slot(2).slice(0, 13),
    String(Date.parse(slot(2))),
    south.trusteeLink.split('#')[1],
  ])
    expect(kept).not.toContain(secret)
})

test('a relay that is restored with its trustee’s state asks people again', async () => {
  const north = await relayOf('North')
  const [folder, backup, ...homes] = [planned(), scratch(), scratch(), scratch()]
  const invitation = await hostAndLeave(folder, north.setupLink, homes[0])
  await guest(folder, 'b', invitation, '--yes', '--leave', '--home', homes[1]).exit
  await north.restart(() => {
    cpSync(north.home, backup, { recursive: true })
    rmSync(north.home, { recursive: true })
    cpSync(backup, north.home, { recursive: true })
  })
  expect(north.log()).toContain('is a copy')
  expect((await resume(homes[0], '--yes', '--leave')).result).toBeUndefined()
  const again = await resume(homes[1], '--yes', '--leave')
  expect(eventIn(again, 'review').change).toContain('The trustee “North” has lost what it held')
  await expectOptimum(folder, [(await resume(homes[0], '--yes')).result, (await resume(homes[1])).result])
})

test('one start of a relay with a clock that is years ahead loses neither a board nor a sealed answer', async () => {
  const north = await relayOf('North')
  const [folder, home] = [planned(), scratch()]
  const invitation = await hostAndLeave(folder, north.setupLink, home)
  await guest(folder, 'b', invitation, '--yes', '--leave', '--home', scratch()).exit
  await north.restart(undefined, '2030-01-01T00:00:00Z')
  await north.health()
  await north.restart()
  const { result } = await resume(home, '--leave')
  expect(result).toMatchObject({ meetings: [{ start: slot(2).replace('.000', '') }] })
})

const mayMount = process.platform === 'linux' && process.getuid?.() === 0

describe.skipIf(!mayMount && !process.env.TACIT_REQUIRE_ALL)('on a tmpfs', () => {
  function smallDisk() {
    const folder = scratch()
    expect(spawnSync('mount', ['-t', 'tmpfs', '-o', 'size=2m', 'tmpfs', folder]).status).toBe(0)
    onTestFinished(() => void expect(spawnSync('umount', ['--lazy', folder]).status).toBe(0))
    const filler = join(folder, 'filler')
    const fill = () => {
      expect(() => writeFileSync(filler, Buffer.alloc(3e6))).toThrow('ENOSPC')
      return () => rmSync(filler)
    }
    return { folder, fill }
  }

  testOnFullDisk(test, smallDisk)

  test('a trustee serves a plan again once its disk has room, and doctor and /health are true meanwhile', async () => {
    const disk = smallDisk()
    const north = await relayOf('North', ['--trustee-state', join(disk.folder, 'state')])
    const [folder, home] = [planned(), scratch()]
    const doctor = async () => (await run(['doctor', north.setupLink])).status
    const invitation = await hostAndLeave(folder, north.setupLink, home)
    const free = disk.fill()
    await guest(folder, 'b', invitation, '--yes', '--leave', '--home', scratch()).exit
    await expect.poll(north.log, { timeout: 60_000 }).toContain('cannot store a plan')
    expect([await north.health(), await doctor()]).toEqual(['trustee failing\n', 1])
    free()
    expect((await resume(home, '--wait', '45')).result).toMatchObject({ status: 'scheduled' })
    expect([await north.health(), await doctor()]).toEqual(['ok\n', 0])
  })
})

test('doctor and /health say that a trustee is full, and its link opens nothing else', async () => {
  const north = await relayOf('North', ['--trustee-plans', '1'])
  const stepsOf = async (link: string) =>
    (await run(['doctor', link, '--json'])).events[0].steps.find(({ step }) => step === 'trustee')
  expect(await stepsOf(north.setupLink)).toMatchObject({
    step: 'trustee',
    state: 'warning',
    detail: expect.stringContaining('unchecked'),
  })
  expect((await stepsOf(north.trusteeLink.replace(/#.*/, '#wrong'))).detail).toBe(
    'The trustee refuses this link.',
  )
  const asRelay = await run(['doctor', north.trusteeLink.replace('//trustee', '//relay')])
  expect([asRelay.status, await north.health()]).toEqual([1, 'ok\n'])

  const folder = planned()
  await (
    await host(folder, 'a', '--trustee', north.setupLink, '--yes', '--leave', '--home', scratch())
  ).exit
  await expect(host(folder, 'a', '--trustee', north.setupLink)).rejects.toThrow(
    'The trustee “North” at 127.0.0.1 is full',
  )
  expect([(await stepsOf(north.trusteeLink)).state, await north.health()]).toEqual([
    'failed',
    'trustee full\n',
  ])
})

test.each([
  [['relay', '--trustee', 'North'], '--trustee needs --home'],
  [['relay', '--trustee', ' ', '--home', 'unused'], 'an organization’s name'],
  [['relay', '--trustee', 'North', '--home', 'unused', '--trustee-allow', 'inside'], 'neither an IP address'],
  [['serve', '--trustee', 'North'], 'named by a setup link'],
  [['serve', '--trustee', 'tacit://trustee/ip4/127.0.0.1/tcp/1/p2p/12D3#sesame'], 'cut short or damaged'],
])('tacit %j is bad input', async (args, message) => {
  const { status, stderr } = await run(args)
  expect([status, stderr.includes('sesame')]).toEqual([2, false])
  expect(stderr).toContain(message)
})

test('psyncbb refuses a trustee, and says why', async () => {
  await expect(
    host(planned({ protocol: 'psyncbb' }), 'a', '--trustee', (await relayOf('North')).setupLink),
  ).rejects.toThrow('it has no holders')
})
