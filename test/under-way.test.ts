/**
 * Plans that were under way in releases 2 and 3 finish once everyone has updated. fixtures/README.md says how each was
 * left. `-t 'release 3 .* mail'` picks one.
 */
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { answersOf } from '../shared/answers/answers.ts'
import { preferencesSchema } from '../shared/answers/preferences.ts'
import { planSchema } from '../shared/plan/plan.ts'
import { resolvePlan } from '../shared/plan/resolve.ts'
import { allSchedules, judge, lowestCost, scheduleCost } from '../shared/testing/oracle.ts'
import { startEngine } from '../src-main/engine/index.ts'
import { slot } from '../src-main/engine/testing/plans.ts'
import { hasSmtpServer, smtpServer } from './smtp/index.ts'
import { scratch, start } from './tacit.ts'

const UPDATED = '2027-01-02T00:00:00Z'
const eventually = <T>(check: () => T) => vi.waitFor(check, { timeout: 60_000, interval: 100 })

function unpacked(release: number, name: string) {
  const { files, ...facts } = JSON.parse(
    readFileSync(`test/fixtures/under-way-${release}/${name}.json`, 'utf8'),
  )
  const folder = scratch()
  for (const [file, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, file)), { recursive: true })
    writeFileSync(join(folder, file), content.base64 ? Buffer.from(content.base64, 'base64') : content)
  }
  return { folder, ...facts }
}

async function startRelay(release: number, ...flags: string[]) {
  const home = ['--home', unpacked(release, 'relay').folder, '--token', 'open sesame']
  const listen = ['--listen', `/ip4/127.0.0.1/tcp/2934${release}`]
  await start(['relay', '--json', '--now', UPDATED, ...home, ...listen, ...flags]).event('listening')
}

/** The homes of one fixture, in today's app. */
function updated(release: number, name: string) {
  const fixture = unpacked(release, name)
  const plan = resolvePlan(planSchema.parse(fixture.plan))
  const began = Date.now()
  const engines = new Map()
  const close = async (...homes: string[]) => {
    for (const home of homes) await engines.get(home).close()
    for (const home of homes) engines.delete(home)
  }
  onTestFinished(() => close(...engines.keys()))
  const snapshot = (home: string) => engines.get(home).call('snapshot', {})
  const view = async (home: string, title = plan.title) =>
    (await snapshot(home)).plans.find((each) => each.title === title)
  const act = async (home: string, command: string, payload = {}) =>
    engines.get(home).call(command, { id: (await view(home)).id, ...payload })

  /** Each home must show what it did before the update, with no file set aside. */
  async function open(...homes: string[]) {
    for (const home of homes) {
      const listen = name === 'no-relay' && home === 'a' ? [`/ip4/127.0.0.1/tcp/2935${release}`] : []
      const now = Date.parse(UPDATED) + Date.now() - began
      engines.set(home, await startEngine({ home: join(fixture.folder, home), listen, mdns: false, now }))
      expect((await snapshot(home)).home.notices.join()).not.toMatch(/damaged|set aside/)
      if (fixture.shown[home]) expect(await view(home)).toMatchObject(fixture.shown[home])
      fixture.shown[home] = undefined
    }
  }

  async function send(home: string) {
    await eventually(async () => expect((await view(home))?.plan).toBeDefined())
    await act(home, 'sync')
    await act(home, 'setPreferences', { preferences: fixture.preferences[home] })
    await eventually(async () => act(home, 'accept', { terms: (await view(home)).terms }))
    await act(home, 'sync')
  }

  /** Opens the link that the old release gave, for the first time. */
  async function answerInvitation(home: string) {
    await open(home)
    await engines.get(home).call('join', { target: { invitation: fixture.later[home] }, as: home })
    await send(home)
  }

  const results = (...homes: string[]) =>
    eventually(() =>
      Promise.all(
        homes.map(async (home) => {
          const { result, phase, waitsFor, problem, change } = await view(home)
          expect(result, JSON.stringify({ home, phase, waitsFor, problem, change })).toBeDefined()
          return result
        }),
      ),
    )

  /** The holders find the times while everyone else stays away, and are gone when those read them. */
  async function finish(holders: string[], absent: string[]) {
    await open(...holders)
    const ofHolders = await results(...holders)
    for (const home of holders) await act(home, 'sync')
    await close(...holders.filter((home) => name !== 'no-relay' || home !== 'a'))
    await open(...absent)
    return [...ofHolders, ...(await results(...absent))]
  }

  const answers = plan.participants.map(({ id }) =>
    answersOf(plan, id, preferencesSchema.parse(fixture.preferences[id]), { busy: [], tentative: [] }),
  )

  /** Each meeting's start, on which all who were told it must agree. */
  function startsIn(told) {
    const starts = plan.meetings.map(({ id }) => [
      ...new Set(told.filter((each) => each.id === id).map(({ start }) => start)),
    ])
    expect(starts.map(({ length }) => length)).toEqual(plan.meetings.map(() => 1))
    return starts.flat()
  }

  function expectOptimum(results) {
    expect(results.map(({ status }) => status)).toEqual(results.map(() => 'scheduled'))
    const starts = startsIn(results.flatMap(({ meetings }) => meetings))
    expect(scheduleCost(plan, answers, starts)).toBe(lowestCost(plan, answers))
  }

  const nearestIn = (results) => startsIn(results.flatMap(({ nearest }) => nearest))
  const steps = { open, close, view, act, send, answerInvitation, results, finish }
  return { ...steps, fixture, plan, answers, engines, nearestIn, expectOptimum }
}

describe.each([2, 3])('a plan of release %i finishes', (release) => {
  // Release 2's envelopes have no hardships, so the hour that suits the holders wins, though it is C's night.
  const nearest = [Date.parse(slot(release === 2 ? 0 : 5))]

  test('with three holders, one envelope sealed to two of them and one to all', async () => {
    await startRelay(release)
    const { finish, view, expectOptimum } = updated(release, 'three-holders')
    expectOptimum(await finish(['a', 'b', 'c'], ['d', 'e']))
    expect([(await view('d')).holders.sealedTo, (await view('e')).holders.sealedTo]).toEqual([
      ['a', 'b'],
      undefined,
    ])
  })

  test('with the nearest time, from an absent guest’s envelope', async () => {
    await startRelay(release)
    const { finish, nearestIn } = updated(release, 'nearest')
    expect(nearestIn(await finish(['a', 'b'], ['c']))).toEqual(nearest)
  })

  test('with a verdict on the nearest time that only the relay can give a guest', async () => {
    await startRelay(release)
    const { open, results, nearestIn } = updated(release, 'unread-nearest')
    await open('c')
    const told = await results('c')
    await open('a', 'b')
    expect(nearestIn([...told, ...(await results('a', 'b'))])).toEqual(nearest)
  })

  test('with an invitation that is first opened now, while the organiser is away', async () => {
    await startRelay(release)
    const { answerInvitation, close, finish, expectOptimum } = updated(release, 'invitation')
    await answerInvitation('c')
    await close('c')
    expectOptimum(await finish(['a', 'b'], ['c']))
  })

  test('with the board in the organiser’s app', async () => {
    const { finish, expectOptimum } = updated(release, 'no-relay')
    expectOptimum(await finish(['a', 'b'], ['c']))
  })

  test('with hidden guests', async () => {
    await startRelay(release)
    const { finish, expectOptimum } = updated(release, 'hidden-guests')
    expectOptimum(await finish(['a', 'b'], ['c']))
  })

  test('with P-SyncBB', async () => {
    await startRelay(release)
    const { finish, expectOptimum } = updated(release, 'psyncbb')
    expectOptimum(await finish(['a', 'b', 'c'], []))
  })
})

describe('a plan of release 3 finishes', () => {
  test('with three holders and too many schedules to compare', async () => {
    await startRelay(3)
    const { finish, expectOptimum } = updated(3, 'three-holders-search')
    expectOptimum(await finish(['a', 'b', 'c'], ['d', 'e']))
  })

  test('with twelve meetings, whose envelope had no room for hardships', async () => {
    await startRelay(3)
    const { finish, nearestIn, plan, answers } = updated(3, 'capped-tables')
    const nearest = judge(plan, answers, nearestIn(await finish(['a', 'b'], ['c'])))
    const costs = allSchedules(plan).map((starts) => judge(plan, answers, starts).cost)
    expect(nearest).toEqual({ clashing: ['m0'], cost: Math.min(...costs) })
  })

  test('with the fixed search', async () => {
    await startRelay(3)
    const { finish, view, expectOptimum } = updated(3, 'fixed-search')
    expectOptimum(await finish(['a', 'b'], ['c']))
    expect((await view('c')).plan.search).toBe('fixed')
  })

  test('with an observer', async () => {
    await startRelay(3)
    const { finish, expectOptimum } = updated(3, 'observers')
    const results = await finish(['a', 'b'], ['c'])
    expectOptimum(results)
    expect(results[0].meetings).toContainEqual(expect.objectContaining({ id: 'm1', observed: true }))
  })

  test('with a seat on a new device, and another device that has only asked', async () => {
    await startRelay(3)
    const { open, close, view, finish, expectOptimum } = updated(3, 'new-device')
    await open('a')
    await eventually(async () => expect((await view('a')).hosting.requests).toMatchObject([{ seat: 'd' }]))
    await close('a')
    expectOptimum(await finish(['a', 'b'], ['c2', 'd']))
    await open('c', 'd2')
  })

  test('with a guest who declined to be a holder', async () => {
    await startRelay(3)
    const { open, act, view, answerInvitation, results, expectOptimum } = updated(3, 'declined-place')
    await open('a', 'c')
    for (const home of ['c', 'a']) await act(home, 'sync')
    expect((await view('a')).holders.ids).toEqual(['a'])
    await answerInvitation('b')
    expectOptimum(await results('a', 'b', 'c'))
    expect((await view('a')).holders.ids).toEqual(['a', 'b'])
  })

  test('with guests of release 2 who stored its notice to update', async () => {
    await startRelay(3)
    const { open, close, view, send, finish, expectOptimum } = updated(3, 'told-to-update')
    await open('a', 'b')
    await send('b')
    // B's old app erased its key when it took the plan for cancelled, so A is asked again.
    await eventually(async () => expect((await view('a')).change).toContain('set up again'))
    await send('a')
    await close('a', 'b')
    await open('c')
    await send('c')
    await close('c')
    expectOptimum(await finish(['a', 'b'], ['c']))
  })

  test.skipIf(!hasSmtpServer())(
    'with mail: none is repeated or lost, and deleted plans leave no address behind',
    async () => {
      const { mails, url, start, stop } = await smtpServer()
      await start()
      onTestFinished(stop)
      const letters = () =>
        mails.map(({ recipients, subject, calendar }) =>
          [recipients, subject, calendar?.method, calendar?.sequence].join(' '),
        )
      await startRelay(3, '--smtp', url, '--mail-from', 'tacit@north.test')
      const { open, view, engines, results, expectOptimum, fixture } = updated(3, 'mail')
      await open('a', 'b')
      const told = await results('a', 'b')
      await engines.get('a').call('leave', { id: (await view('a', 'Agreed')).id })
      // Release 3 counted afresh at each start, so the count now goes on from well above all that it sent.
      await eventually(() =>
        expect(letters().toSorted()).toEqual([
          'a@x.test Agreed: m0 REQUEST 1000',
          'a@x.test Cancelled: m0 CANCEL 1002',
          'a@x.test Cancelled: m0 CANCEL 1002',
          'b@x.test Agreed: m0 REQUEST 1000',
          'b@x.test Cancelled: m0 CANCEL 1002',
          'b@x.test Cancelled: m0 CANCEL 1002',
          'c@elsewhere.test Agreed: m0 REQUEST 1000',
          'c@x.test Cancelled: m0 CANCEL 1002',
          'c@x.test Cancelled: m0 CANCEL 1002',
        ]),
      )
      const isLeftBehind = (file: string) => fixture.deleted.some((id) => file.includes(id))
      await eventually(() => expect(readdirSync(join(fixture.folder, 'a')).filter(isLeftBehind)).toEqual([]))
      await open('c')
      expectOptimum([...told, ...(await results('c'))])
    },
  )
})
