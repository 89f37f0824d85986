/** `--leave` with a real relay: every visit is a process of its own. */
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { planOf, preferring, slot } from '../src-main/engine/testing/plans.ts'
import { expectOptimum, guest, host, writePlan } from './example.ts'
import { NOW, run, scratch, start } from './tacit.ts'

async function relay() {
  const home = scratch()
  const process = start([
    'relay',
    '--json',
    '--home',
    home,
    '--listen',
    '/ip4/127.0.0.1/tcp/0',
    '--token',
    'a-long-enough-token',
  ])
  const [address] = (await process.event('listening')).addresses
  return { ...process, home, flags: ['--relay', address, '--relay-token', 'a-long-enough-token'] }
}

const resume = (home, ...flags) => start(['resume', '--home', home, '--json', '--now', NOW, ...flags])
const answered = ({ status, events }) => [status, events.findLast(({ event }) => event === 'answered')]
const textIn = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => `${name} ${readFileSync(join(parentPath, name), 'latin1')}`)
    .join()

test('hidden guests answer one after another, the holders meet, and each collects their own time', async () => {
  const ids = ['ottoline', 'bellamy', 'corwin']
  const plan = planOf(
    ['ottoline/Orion', 'bellamy/Borealis', 'corwin/Borealis'],
    [
      [ids[0], ids[1]],
      [ids[0], ids[2]],
    ],
    {
      title: 'Interviews',
      holders: 'first',
      hideGuests: true,
    },
  )
  const folder = writePlan(
    scratch(),
    plan,
    (_, k) => preferring(...[0, 1, 2].map((at) => (at === k ? 'never' : at))).preferences,
  )
  const [board, homes] = [await relay(), ids.map(() => scratch())]
  const hosted = await (
    await host(folder, ids[0], '--yes', '--leave', '--home', homes[0], ...board.flags)
  ).exit
  expect(answered(hosted)).toEqual([0, { event: 'answered', holders: [ids[0]], needed: true }])
  const visit = (k) => {
    const { invitation } = hosted.events.find(({ seat }) => seat === ids[k])
    return guest(folder, ids[k], invitation, '--yes', '--leave', '--home', homes[k]).exit
  }
  expect(answered(await visit(1))).toEqual([0, { event: 'answered', holders: ids.slice(0, 2), needed: true }])
  expect(answered(await visit(2))).toEqual([
    0,
    { event: 'answered', holders: [ids[0], expect.any(String)], needed: false },
  ])

  const holders = await Promise.all([0, 1].map((k) => resume(homes[k]).exit))
  const ended = [...holders, await resume(homes[2], '--leave').exit]
  expect(ended.map(({ status }) => status)).toEqual([0, 0, 0])
  await expectOptimum(
    folder,
    ended.map(({ result }) => result),
  )
  expect(textIn(board.home) + board.stdout().replace(/.*setup.*/, '')).not.toMatch(
    // A short word turns up in base64 by chance, but not alone.
    /ottoline|bellamy|corwin|Borealis|Interviews|\b(Orion|never)\b/i,
  )
  expect([/bellamy/i, /corwin/i].map((name) => name.test(textIn(homes[2]) + ended[2].stdout))).toEqual([
    false,
    true,
  ])
})

test('an open list takes a new name and a volunteer, and goes ahead without the silent', async () => {
  const plan = planOf(['a', 'b', 'c'], [['a', 'b', 'c?']], { holders: ['a', 'b'], open: true })
  const folder = writePlan(scratch(), plan, (id) => (id === 'c' ? preferring('never').preferences : {}))
  const [board, home] = [await relay(), scratch()]
  const { invitation, exit } = await host(folder, 'a', '--yes', '--leave', '--home', home, ...board.flags)
  await exit
  const flags = ['--as', 'x', '--name', 'Xan', '--organization', 'Ex', '--hold', '--yes']
  const [b, x] = [guest(folder, 'b', invitation, '--yes'), guest(folder, 'c', invitation, ...flags)]
  await b.event('answered')
  expect(await x.event('answered')).toMatchObject({ holders: ['a', 'b', 'x'], needed: true })
  expect((await x.event('review')).participants.at(-1)).toEqual({ id: 'x', name: 'Xan', organization: 'Ex' })
  for (const { exit } of [resume(home, '--go-ahead'), b, x])
    expect(await exit).toMatchObject({
      status: 0,
      result: { skipped: ['c'], meetings: [{ start: slot(1).replace('.000', '') }] },
    })
})

test('an invitation is kept while no board can be reached, and --leave needs a home', async () => {
  const folder = writePlan(scratch(), planOf(['a', 'b']))
  const homes = [scratch(), scratch()]
  const { invitation, exit } = await host(folder, 'a', '--yes', '--leave', '--home', homes[0])
  expect(answered(await exit)).toEqual([0, { event: 'answered', holders: ['a', 'b'], needed: true }])
  const kept = await guest(folder, 'b', invitation, '--yes', '--leave', '--home', homes[1]).exit
  expect(answered(kept)).toEqual([0, { event: 'answered', holders: [], needed: true, delivered: false }])
  await expectOptimum(
    folder,
    await Promise.all(homes.map(async (home) => (await resume(home, '--yes').exit).result)),
  )
  expect(
    await run(['join', invitation, '--as', 'b', '--prefs', join(folder, 'b.json'), '--leave']),
  ).toMatchObject({ status: 2 })
})
