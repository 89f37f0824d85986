/** Seeded stories of restores, new devices and edits. TACIT_STORIES=N tells that many, from TACIT_SEED on. */
import { expect, test } from 'vitest'
import type { Edit } from '../solver/mpc/testing/mutants.ts'
import { releaseWith, simulationWith } from './testing/builds.ts'
import { planOf } from './testing/plans.ts'
import { finished, gathered, newWorld, results, sendAll } from './testing/stories.ts'

const FIRST = Number(process.env.TACIT_SEED ?? 0)
const STORIES = Number(process.env.TACIT_STORIES ?? 36)
const PATIENT = { timeout: 60_000 + STORIES * 10_000 }

test(
  'no answer is lost, no result is split, and no plan waits without telling someone what to do',
  PATIENT,
  async () => {
    const { simulateUpsets } = await simulationWith()
    const totals = { restores: 0, moves: 0, edits: 0, verdicts: 0 }
    for (let seed = FIRST; seed < FIRST + STORIES; seed++)
      for (const [what, count] of Object.entries(await simulateUpsets(seed))) totals[what] += count
    expect(Math.min(...Object.values(totals))).toBeGreaterThan(0)
  },
)

test.each([
  [
    'noticing a newer answer of one’s own',
    'session/rules/send/standing.ts',
    '!state.closed && isAnsweredElsewhere(situation)',
    'false',
    'restored home',
    0,
    'was lost',
  ],
  [
    'keeping agreed times when a seat is freed',
    'session/rules/organiser/revising.ts',
    "current?.result.status === 'no-solution'",
    'true',
    'edits',
    11,
    'did not ask',
  ],
  [
    'telling of a change that came too late',
    'session/view/warnings.ts',
    'wasChangedTooLate(state, current)',
    'false',
    'late changes',
    0,
    'in silence',
  ],
] as const)('it fails without %s', async (_, file, text, replacement, upset, seed, broken) => {
  const { simulateUpsets } = await simulationWith([file, text, replacement])
  await expect(simulateUpsets(seed, upset)).rejects.toThrow(broken)
})

test('a restored relay loses an answer only with neither backups at the holders nor the wait for it', async () => {
  const { simulateUpsets } = await simulationWith(
    ['board/keeper.ts', "this.shares === 'own'", 'true'],
    ['session/rules/send/judging.ts', "? 'lost' : 'silent'", "? 'silent' : 'silent'"],
  )
  await expect(simulateUpsets(28, 'restored relay')).rejects.toThrow('was lost')
})

/** C has joined, and then closed the app. */
async function withAbsentGuest(meeting: string[], edits: Edit[]) {
  const world = newWorld(1, await releaseWith(...edits))
  const plan = planOf(['a', 'b', 'c'], [meeting], { holders: ['a', 'b'] })
  const { people, linkOf } = await gathered(plan, { relay: true, world })
  await people[2].quit()
  return { world, people, linkOf }
}

test('a restored copy that changes an answer too late is told so', async () => {
  async function warningsAfter(...edits: Edit[]) {
    const { world, people } = await withAbsentGuest(['a', 'b', 'c'], edits)
    const [a, b, c] = people
    const backup = c.backup()
    await c.return()
    await c.send([0, 5])
    await c.quit()
    c.restore(backup)
    await c.return()
    world.wires.isCut = (...ends) => ends.includes(c.peer)
    await finished(world, [a, b])
    await c.send([5, 0])
    world.wires.isCut = () => false
    await results(world, [c])
    const codes = c.view.warningDetails!.map(({ code }) => code)
    await world.end()
    return codes
  }
  expect(await warningsAfter()).toContain('changed-too-late')
  const onlyOwnSends: Edit = [
    'session/shell/read-verdict.ts',
    'call.counted.find(({ peer }) => peer === state.self)?.send',
    'state.sends.find(({ id }) => call.counted.some(({ send }) => send === id))?.id',
  ]
  expect(await warningsAfter(onlyOwnSends)).not.toContain('changed-too-late')
})

test('someone who was left out reads the result after a holder has been replaced', async () => {
  async function resultAfter(...edits: Edit[]) {
    const { world, people } = await withAbsentGuest(['a', 'b', 'c?'], edits)
    const [a, b, c] = people
    await sendAll([a, b])
    await a.do('goAhead')
    await results(world, [a, b])
    await a.do('replaceHolder', { seat: 'b', by: 'c' })
    await c.return()
    const [outcome] = c.state.decided ?? []
    await world.end()
    return outcome?.result
  }
  expect(await resultAfter()).toMatchObject({ status: 'scheduled' })
  const onlyHolders: Edit = [
    'session/rules/verdicts.ts',
    'if (runners.includes(organiserPeer)) return true',
    '',
  ]
  expect(await resultAfter(onlyHolders)).toBeUndefined()
})

test('a seat that is made a holder’s while it moves goes to the new device', async () => {
  async function hasMoved(...edits: Edit[]) {
    const { world, people, linkOf } = await withAbsentGuest(['a', 'b', 'c'], edits)
    const [a] = people
    const device = world.person('c2')
    await device.join(linkOf('c'), { as: 'c', newDevice: true })
    await a.do('admit', { peer: device.peer })
    await a.do('replaceHolder', { seat: 'b', by: 'c' })
    const { seats } = a.state.terms!
    await world.end()
    return seats.includes(device.peer)
  }
  expect(await hasMoved()).toBe(true)
  expect(await hasMoved(['session/rules/admission.ts', ' || !canMove(terms, entry.seat)', ''])).toBe(false)
})
