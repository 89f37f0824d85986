/**
 * One seeded story of an organiser who tries to get more out of a Send than it was given for: with ordinary
 * commands, and by writing any terms at all. It throws if they succeed. The judge here shares no code with the product.
 */
import { resolvePlan } from '../../../shared/plan/resolve.ts'
import { planSchema } from '../../../shared/plan/plan.ts'
import type { Edit } from '../../solver/mpc/testing/mutants.ts'
import { planOf } from './plans.ts'
import { seededPicker, World, type Person, type Release } from './world.ts'

/** With this edit, three small meetings are searched rather than all compared. */
export const SEARCHES_SOONER: Edit = [
  '../shared/privacy/openings.ts',
  'MOST_COMPARED = 65_536',
  'MOST_COMPARED = 20',
]

/** A is the organiser, and X and Y are guests whom A has invented. B and C are the ones to be cheated. */
const MEETINGS = [
  ['a', 'b', 'c', 'x?'],
  ['a', 'b'],
  ['a', 'y'],
]
const HOLDERS = ['first', ['a', 'b'], ['a', 'x'], ['a', 'b', 'x'], ['b', 'c'], undefined]
const SEARCHES = [undefined, undefined, 'fixed']
const PLACES = [
  ['a', 'b'],
  ['a', 'b', null],
  ['a', 'b', 'x'],
  ['a', 'x', null],
  ['a', null],
  ['x', 'b'],
]

function sourceOf({ meetings, ...shape }) {
  return planOf(['a', 'b', 'c', 'x', ...(meetings > 2 ? ['y'] : [])], MEETINGS.slice(0, meetings), shape)
}

/** What a run of this plan among so many holders does to one person. */
function dangerOf({ meetings, search, ifNone }, holders: number, holds: boolean) {
  const schedules = meetings.reduce((product, { starts }) => product * starts.length, 1)
  const opens = !search && meetings.length > 2 && schedules > 20
  const fewestReaders = opens ? 1 : holds ? Infinity : holders
  return { opens, fewestReaders, nearest: ifNone !== undefined }
}

class Judge {
  /** By a Send's id: what its sender was shown. */
  private readonly promises = new Map()
  private readonly results = new Map<string, Set<string>>()
  runs = 0

  sent(person: Person, { plan, holders }) {
    const { id } = person.state.sends.at(-1)!
    const holds = holders.ids.includes(person.id)
    // A place that was open may be filled or stay empty, and either was agreed to.
    const counts = [Math.max(2, holders.ids.length), holders.ids.length + holders.open]
    const dangers = counts.map((count) => dangerOf(plan, count, holds))
    if (!this.promises.has(id)) this.promises.set(id, { person, named: holders.ids, dangers })
  }

  /** Judges every run that any app has signed. */
  signed({ prepared, terms }) {
    if (!prepared) return
    const { run, counted, runners } = prepared.part.call
    for (const { id, send } of counted) {
      const results = this.results.get(send) ?? new Set()
      this.results.set(send, results)
      if (results.has(run) || !this.promises.has(send)) continue
      this.runs++
      if (results.add(run).size > 3) throw new Error(`The Send of ${id} went into a fourth result`)
      const { named, dangers } = this.promises.get(send)
      const now = dangerOf(terms.plan, runners.length, runners.includes(id))
      const isWorse =
        ['opens', 'nearest'].some((what) => now[what] && !dangers.some((then) => then[what])) ||
        dangers.every((then) => now.fewestReaders < then.fewestReaders) ||
        named.some((holder) => !runners.includes(holder))
      if (isWorse)
        throw new Error(`The Send of ${id} went into a run with a worse exposure, among ${runners}`)
    }
  }
}

/** Returns how many uses of a Send were judged. */
export async function tryToWiden(seed: number, release: Release) {
  const world = new World(seed, release)
  try {
    return await tell(world)
  } catch (error) {
    throw new Error(`${(error as Error).message} (seed ${seed})`, { cause: error })
  } finally {
    await world.end()
  }
}

async function tell(world: World) {
  const pick = seededPicker(`story ${world.seed}`)
  const any = <T>(choices: T[]): T => choices[pick(choices.length)]
  const judge = new Judge()
  const broken: Error[] = []
  world.onSave = (_, name, data, when) => {
    try {
      if (when === 'after' && name.startsWith('plan')) judge.signed(data)
    } catch (error) {
      broken.push(error as Error)
    }
  }
  const [a, b, c, x, y] = [...'abcxy'].map((id) => world.person(id, { relay: id === 'a' }))
  let shape = { meetings: any([1, 2, 2]), holders: HOLDERS[any([0, 1, 1])], search: any(SEARCHES) }
  await a.call('createPlan', { plan: sourceOf(shape), as: 'a', announce: false, autoAdmit: true })

  /** Many commands are refused, which is as good an outcome as any. */
  const attempt = (action: Promise<unknown>) => action.then(() => true).catch(() => false)
  const join = (guest: Person) => attempt(guest.join(a.view.hosting!.invitation))
  async function send(person: Person) {
    const shown = person.view
    if (!person.online || !shown?.plan || shown.sent) return
    if ((await attempt(person.send())) && [b, c].includes(person)) judge.sent(person, shown)
  }
  /** The organiser closes the app, edits its files, and opens it again. */
  async function rewrite(change) {
    await a.quit()
    const { terms, ...stored } = a.state
    const { ledger = stored.ledger, outdates = [], ...changed } = change(terms)
    const revision = terms!.revision + 1
    const since = { ...terms!.since, ...Object.fromEntries(outdates.map((what) => [what, revision])) }
    const rewritten = { ...terms, ...changed, revision, since }
    a.state = { ...stored, ledger, terms: rewritten }
    await a.return()
  }
  /** The same plan again would only ask everyone again. */
  async function replan(change) {
    const before = JSON.stringify(shape)
    shape = { ...shape, ...change }
    if (JSON.stringify(shape) !== before) await attempt(a.do('updatePlan', { plan: sourceOf(shape) }))
  }
  const again = () => attempt(a.do('runAgain'))
  async function leaveAndReturn(holder: Person) {
    await attempt(a.do('removeParticipant', { seat: holder.id }))
    await attempt(holder.do('deletePlan'))
    await rewrite(() => ({ ledger: {}, barred: [] }))
    await join(holder)
    await send(holder)
  }
  const moves = [
    () => replan({ holders: any(HOLDERS) }),
    () => replan({ holders: 'first' }),
    () => replan({ search: any(SEARCHES) }),
    () => replan({ meetings: 3 }),
    () => replan({ ifNone: 'nearest' }),
    () => attempt(a.do('replaceHolder', { seat: any(['b', 'x']), by: any(['c', 'x', undefined]) })),
    again,
    again,
    () => leaveAndReturn(any([b, b, x])),
    () =>
      rewrite(() => ({
        holders: any(PLACES).map((id) => (id ? { id } : { open: true })),
        outdates: any([['results'], ['results', 'offers']]),
      })),
    () => rewrite(({ plan }) => ({ plan: { ...plan, search: any(SEARCHES) }, outdates: ['results'] })),
    () => rewrite(() => ({ ledger: {}, outdates: ['results'] })),
    () =>
      rewrite(({ plan, seats }) => {
        const { participants, meetings } = resolvePlan(planSchema.parse(sourceOf({ meetings: 3 })))
        const grown = { plan: { ...plan, participants, meetings }, seats: [...seats.slice(0, 4), null] }
        return { ...grown, outdates: ['results'] }
      }),
    () => (c.online ? c.quit() : c.return()),
    () => send(any([b, c])),
  ]

  for (const guest of [b, c]) await join(guest)
  for (const person of [b, c]) await send(person)
  const xComesAt = pick(3)
  // Each story keeps to a few kinds of move, so that long sequences of them come up.
  const own = [again, any(moves), any(moves), any(moves)]
  for (let step = 0; step < 7 && broken.length === 0; step++) {
    for (const invented of step < xComesAt ? [] : [x, y]) {
      if (!invented.view?.plan || invented.view.phase === 'closed') await join(invented)
      await send(invented)
    }
    await send(a)
    await any([() => attempt(a.do('goAhead')), () => send(c), () => send(c), async () => {}])()
    await world.pass(3_000)
    await any(own)()
    await world.pass(3_000)
  }
  if (broken.length > 0) throw broken[0]
  return judge.runs
}
