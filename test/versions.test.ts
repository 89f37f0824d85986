/** Earlier releases and this build, as real processes: each is told at once who must update, and nothing is lost. */
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { planOf, preferring } from '../src-main/engine/testing/plans.ts'
import { expectOptimum, guest, host, writePlan } from './example.ts'
import { commandLineOf } from './release.ts'
import { LOOPBACK, NOW, scratch, start } from './tacit.ts'

const bin = commandLineOf(1)
const old = (...args: string[]) =>
  start([...args, '--json', '--yes', '--listen', '/ip4/127.0.0.1/tcp/0', '--no-mdns'], { bin })
const resume = (home, ...flags) => start(['resume', '--home', home, '--json', '--now', NOW, ...flags])
const folderOf = (ids, meetings?, more?) =>
  writePlan(
    scratch(),
    planOf(ids, meetings, more),
    (_, k) => preferring(...[0, 1, 2].map((at) => (at === k ? 'never' : 0))).preferences,
  )
const as = (folder, id) => ['--as', id, '--prefs', join(folder, `${id}.json`)]

describe.skipIf(!bin)('with release 1.0', () => {
  test('1.0 is told that a new invitation needs a newer Tacit', async () => {
    const folder = folderOf(['a', 'b'])
    const { invitation } = await host(folder, 'a', '--yes')
    expect(await old('join', invitation, ...as(folder, 'b')).exit).toMatchObject({
      status: 2,
      error: expect.stringContaining('newer version'),
    })
  })

  test('a plan and its invitation from 1.0 go on once all have updated, one by one', async () => {
    const folder = folderOf(['a', 'b', 'c'])
    const homes = { a: scratch(), b: scratch() }
    const organiser = old('host', join(folder, 'plan.json'), ...as(folder, 'a'), '--home', homes.a)
    const { invitation } = await organiser.event('invitation')
    const b = old('join', invitation, ...as(folder, 'b'), '--home', homes.b)
    await b.event('progress', ({ admitted }) => admitted)
    expect(await guest(folder, 'c', invitation, '--yes').exit).toMatchObject({
      status: 2,
      error: expect.stringContaining('The organiser runs an older Tacit'),
    })

    organiser.child.kill('SIGKILL')
    await organiser.exit
    const a = resume(homes.a, '--yes')
    expect(await b.exit).toMatchObject({ status: 1, error: expect.stringContaining('needs a newer Tacit') })
    await a.event('warning', ({ message }) => message.startsWith('B must update Tacit'))
    expect(await old('join', invitation, ...as(folder, 'c')).exit).toMatchObject({
      status: 2,
      error: expect.stringContaining('Update Tacit'),
    })
    const peers = [a, resume(homes.b, '--yes'), guest(folder, 'c', invitation, '--yes')]
    await expectOptimum(folder, await Promise.all(peers.map((peer) => peer.event('result'))))
  })
})

const bin2 = commandLineOf(2)
const release2 = (...args: string[]) => start([...args, '--json', '--yes', ...LOOPBACK], { bin: bin2 })

describe.skipIf(!bin2)('with release 2', () => {
  const IDS = ['a', 'b', 'c']
  const PAIRS = [
    ['a', 'b'],
    ['a', 'c'],
    ['b', 'c'],
  ]

  test('an exact search runs between an old holder and new ones', async () => {
    const folder = folderOf(IDS, PAIRS, { slots: 41 })
    const a = await host(folder, 'a', '--yes')
    const peers = [
      a,
      release2('join', a.invitation, ...as(folder, 'b')),
      guest(folder, 'c', a.invitation, '--yes'),
    ]
    await expectOptimum(folder, await Promise.all(peers.map((peer) => peer.event('result'))))
  })

  test('a plan with the fixed search tells it at once to update, and the same home then joins', async () => {
    const folder = folderOf(IDS, PAIRS, { search: 'fixed' })
    const home = scratch()
    const a = await host(folder, 'a', '--yes')
    expect(await release2('join', a.invitation, ...as(folder, 'b'), '--home', home).exit).toMatchObject({
      status: 2,
      error: expect.stringContaining('This plan needs a newer Tacit. Update yours'),
    })
    const peers = [
      a,
      guest(folder, 'b', a.invitation, '--yes', '--home', home),
      guest(folder, 'c', a.invitation, '--yes'),
    ]
    await expectOptimum(folder, await Promise.all(peers.map((peer) => peer.event('result'))))
  })
})
