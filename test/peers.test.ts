/** `host`, `join` and `demo`, as real processes on loopback. */
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { planOf, preferring } from '../src-main/engine/testing/plans.ts'
import { everyone, example, expectOptimum, guest, host, writePlan } from './example.ts'
import { LOOPBACK, run, scratch, start, testSignals } from './tacit.ts'

const exits = (peers) => Promise.all(peers.map(({ exit }) => exit))
const ONE = example('one-meeting')

test.each(['one-meeting', 'slot-each', 'several-meetings'])(
  'the example %s is scheduled, and saved',
  async (name) => {
    const out = scratch()
    const ended = await exits(
      await everyone(example(name), (id) => ['--yes', '--ics', join(out, `${id}.ics`)]),
    )
    expect(ended.map(({ status, stderr }) => [status, stderr])).toEqual(ended.map(() => [0, '']))
    await expectOptimum(
      example(name),
      ended.map(({ result }) => result),
    )
    const { participants, safetyWords } = ended[0].events.find(({ event }) => event === 'review')
    ended.forEach(({ result, events }, k) => {
      expect(result).toMatchObject({ status: 'scheduled', proven: true })
      expect(Object.keys(result.stats)).toEqual(['solveMs', 'rounds', 'bytes'])
      expect(events.find(({ event }) => event === 'review').safetyWords).toEqual(safetyWords)
      const saved = readFileSync(join(out, `${participants[k].id}.ics`), 'utf8').match(/(?<=^DTSTART:)\w+/gm)
      expect(saved).toEqual(result.meetings.map(({ start }) => start.replace(/[-:]/g, '')))
    })
  },
)

test.each(['sealed', 'psyncbb'])('the demo runs %s', async (protocol) => {
  const { status, events } = await run(['demo', '--protocol', protocol, '--json'])
  expect(status).toBe(0)
  await expectOptimum(
    ONE,
    events.filter(({ event }) => event === 'result'),
  )
})

function slotEach(count, slots, protocol) {
  const ids = Array.from({ length: count }, (_, k) => `p${k}`)
  const rules = [{ kind: 'apart', meetings: ids.map((_, k) => `m${k}`) }]
  return writePlan(
    scratch(),
    planOf(
      ids,
      ids.map((id) => [id]),
      { slots, protocol, rules },
    ),
    (_, k) => ({
      ...preferring(...Array.from({ length: slots }, (_, slot) => 1 + ((slot * slot + k * (slot % 3)) % 7)))
        .preferences,
      pairs: [{ meetings: [`m${k}`, `m${(k + 2) % count}`], avoid: 'near', within: 60, cost: 4 }],
    }),
  )
}

test('five agents, enough to prune, find the optimum with psyncbb', async () => {
  const folder = slotEach(5, 6, 'psyncbb')
  await expectOptimum(
    folder,
    (await exits(await everyone(folder))).map(({ result }) => result),
  )
})

testSignals('a long search is warned of, and Ctrl-C at one peer gives everyone the best so far', async () => {
  const folder = slotEach(5, 60, 'psyncbb')
  const peers = await everyone(folder)
  expect((await peers[0].event('warning')).message).toMatch(/may take/)
  await peers[2].event('progress', ({ phase, runs }) => phase === 'solving' && runs === 1)
  await peers[0].event('progress', ({ fraction }) => fraction !== undefined)
  await new Promise((resolve) => setTimeout(resolve, 1000))
  peers[2].child.kill('SIGINT')
  const ended = await exits(peers)
  expect(ended.map(({ status, result }) => [status, result?.proven])).toEqual(ended.map(() => [0, false]))
  await expectOptimum(
    folder,
    ended.map(({ result }) => result),
    { cheapest: false },
  )
})

test('no solution is status 3 for everyone', async () => {
  const costs = { a: ['never', 0], b: [0, 'never'] }
  const folder = writePlan(
    scratch(),
    planOf(['a', 'b'], undefined, { slots: 2 }),
    (id) => preferring(...costs[id]).preferences,
  )
  for (const { status, result } of await exits(await everyone(folder)))
    expect([status, result]).toEqual([3, { event: 'result', status: 'no-solution', number: 1, meetings: [] }])
})

test('without --yes people are asked, and a title cannot drive their terminal', async () => {
  const folder = writePlan(scratch(), planOf(['a', 'b'], undefined, { title: 'Talks\u001b[2J\u009b1m' }))
  const organiser = await host(folder, 'a')
  const joiner = start([
    'join',
    organiser.invitation,
    '--as',
    'b',
    '--prefs',
    join(folder, 'b.json'),
    ...LOOPBACK,
  ])
  await organiser.event('request')
  organiser.child.stdin.write('y\nwhat\nyes\n')
  joiner.child.stdin.end('Y\n')
  const [hosted, joined] = await exits([organiser, joiner])
  expect([hosted.status, joined.status]).toEqual([0, 0])
  expect(hosted.stderr).toContain('Admit B of b, who holds the invitation, as b?')
  expect(joined.stdout).toMatch(/Talks\ufffd\[2J\ufffd1m[^]*Safety words[^]*m0: .*2027.*\(UTC\)/)
  expect(hosted.stdout).not.toContain('\u009b')
})

describe('a peer that leaves ends the wait with its name', () => {
  test('by declining', async () => {
    const peers = await everyone(ONE, (id) => (id === 'seller' ? [] : ['--yes']))
    await peers[2].event('review')
    peers[1].child.stdin.end('n\n')
    const [buyer, seller, counsel] = await exits(peers)
    expect([buyer.status, seller.status, counsel.status]).toEqual([1, 1, 1])
    expect([buyer.error, counsel.error]).toEqual([
      'Finance left the plan.',
      'Deal team cancelled the plan. Finance had left.',
    ])
  })

  test('as a host who cannot be asked, while a guest is knocking', async () => {
    const organiser = await host(ONE, 'buyer')
    organiser.child.stdin.end()
    const [buyer, seller] = await exits([organiser, guest(ONE, 'seller', organiser.invitation, '--yes')])
    expect([buyer.status, buyer.error]).toEqual([2, expect.stringContaining('Pass --yes')])
    expect([seller.status, seller.error]).toEqual([1, 'Deal team cancelled the plan.'])
  })

  test('by being killed, with no home to come back from', async () => {
    const organiser = await host(ONE, 'buyer', '--yes')
    const seller = guest(ONE, 'seller', organiser.invitation, '--yes')
    await seller.event('progress', ({ admitted }) => admitted)
    await organiser.event('progress', ({ absent, offline }) => absent.length === 1 && offline.length === 0)
    await new Promise((resolve) => setTimeout(resolve, 500))
    seller.child.kill('SIGKILL')
    expect(await organiser.exit).toMatchObject({
      status: 1,
      error: expect.stringMatching(/^Finance \(seller\) left/),
    })
  })
})

test('bad input is named, with status 2 and no stack trace, and costs no seat', async () => {
  const folder = scratch()
  const file = (name, content) => {
    writeFileSync(
      join(folder, name),
      typeof content === 'string' ? content : JSON.stringify({ version: 1, ...content }),
    )
    return join(folder, name)
  }
  file('notes.ics', 'Dear diary')
  const organiser = await host(ONE, 'buyer', '--yes')
  const [plan, good] = [join(ONE, 'plan.json'), join(ONE, 'seller.json')]
  const hosting = (path, id, prefs, ...more) => ['host', path, '--as', id, '--prefs', prefs, ...more]
  const joining = (invitation, id, prefs) => ['join', invitation, '--as', id, '--prefs', prefs]
  const pairs = file('pairs.json', { pairs: [{ meetings: ['signing', 'lunch'], avoid: 'near', cost: 1 }] })
  const cases = [
    [hosting(file('broken.json', '{"version":'), 'buyer', good), /broken\.json: not valid JSON/],
    [hosting(plan, 'nobody', good), /plan\.json: --as names the unknown participant "nobody"/],
    [hosting(plan, 'buyer', join(folder, 'absent.json')), /absent\.json: there is no such file/],
    [
      hosting(plan, 'buyer', file('diary.json', { calendars: ['notes.ics'] })),
      /diary\.json: calendars\[0\]: .*notes\.ics/,
    ],
    [hosting(plan, 'buyer', good, '--ics', join(folder, 'no', 'out.ics')), /--ics .*no such file or folder/],
    [joining(organiser.invitation.slice(0, -9), 'seller', good), /invitation is cut short/],
    [joining(organiser.invitation, 'buyer', good), /no free seat "buyer"/],
    [
      joining(organiser.invitation, 'seller', pairs),
      /pairs\.json: pairs\[0\]\.meetings names the unknown meeting "lunch"/,
    ],
    [['resume', '--home', folder], /holds no plan/],
  ]
  for (const [args, message] of cases) {
    const { status, stdout, stderr } = await run([...args, '--yes', ...LOOPBACK])
    expect([status, stderr]).toEqual([2, expect.stringMatching(message)])
    expect(stdout + stderr).not.toMatch(/\n\s+at /)
  }
  const ended = await exits([
    organiser,
    ...['seller', 'counsel'].map((id) => guest(ONE, id, organiser.invitation, '--yes')),
  ])
  await expectOptimum(
    ONE,
    ended.map(({ result }) => result),
  )
})

test.runIf(process.env.TACIT_FULL)('32 processes finish one meeting', { timeout: 600_000 }, async () => {
  const ids = Array.from({ length: 32 }, (_, k) => `p${k}`)
  const folder = writePlan(
    scratch(),
    planOf(ids, [ids], { slots: 40 }),
    (_, k) =>
      preferring(...Array.from({ length: 40 }, (_, slot) => (slot === k ? 'never' : (slot * k) % 11)))
        .preferences,
  )
  await expectOptimum(
    folder,
    (await exits(await everyone(folder))).map(({ result }) => result),
  )
})
