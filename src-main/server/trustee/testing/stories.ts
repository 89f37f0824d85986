/** Stories of plans with trustees. Each throws if a promise breaks, so that it can also be told on a changed build. */
import assert from 'node:assert/strict'
import { DAY, formatInstant, MINUTE } from '../../../../shared/time/time.ts'
import { post, written } from '../../../engine/testing/cheats.ts'
import { planOf } from '../../../engine/testing/plans.ts'
import { Referee, type Costs } from '../../../engine/testing/referee.ts'
import { START, World, type Person } from '../../../engine/testing/world.ts'
import { SimulatedTrustee } from './simulated.ts'

export type Stage = Awaited<ReturnType<typeof entrusted>>

/** The plan's first participant has made it, and has their app open. The others' are closed. */
export async function entrusted(world: World, plan, trustees: SimulatedTrustee[]) {
  const people: Person[] = plan.participants.map(({ id }, k) => world.person(id, { relay: k === 0 }))
  const [organiser, ...guests] = people
  for (const guest of guests) await guest.quit()
  const links = trustees.map(({ link }) => link)
  const { hosting } = await organiser.call('createPlan', {
    plan,
    as: organiser.id,
    trustees: links,
    announce: false,
    autoAdmit: true,
  })
  const linkOf = ({ id }: Person) =>
    hosting.invitations?.find(({ seat }) => seat === id)?.invitation ?? hosting.invitation
  /** Opens the app, perhaps sends, and closes it. Returns what was on show at the end. */
  const visit = async (person: Person, costs?: Costs, more = {}) => {
    if (!person.online) await person.return()
    if (!person.view) await person.join(linkOf(person))
    if (costs) await person.send(costs, more)
    await world.pass(3_000)
    const { view } = person
    await person.quit()
    return view
  }
  return { world, people, organiser, guests, trustees, visit, linkOf }
}

export async function told<T>(
  seed: number | string,
  count: number,
  story: (world: World, trustees: SimulatedTrustee[]) => Promise<T>,
) {
  const world = new World(seed)
  const trustees = ['North', 'South'].slice(0, count).map((name) => new SimulatedTrustee(name, world))
  try {
    return await story(world, trustees)
  } finally {
    for (const { trustee } of trustees) trustee.close()
    await world.end()
  }
}

const SHAPES = [
  [['a', 'b', 'c']],
  [['a', 'b', 'c?']],
  [
    ['a', 'b'],
    ['a', 'c'],
  ],
]

/**
 * A trustee is killed just before or after its write of that number, and starts again a while later. No two people are
 * ever online together, and each does only what their screen asks. Returns whether it made that many writes.
 */
export function killedAtWrite(seed: number, write: number, when: 'before' | 'after') {
  return told(seed, 1 + (seed % 2), async (world, trustees) => {
    const referee = new Referee(world)
    const victim = trustees[world.pick(trustees.length)]
    const signed = new Map<string, string>()
    const { onSave } = world
    let writes = 0
    world.onSave = (who, name, state, moment) => {
      onSave(who, name, state, moment)
      const call = name.startsWith('plan') && moment === 'after' && state.prepared?.part.call
      const key = call && `${who.peer} ${call.number}`
      if (key)
        assert.equal(signed.get(key) ?? call.run, call.run, 'Two verdicts were signed under one number')
      if (key) signed.set(key, call.run)
      if (who.peer !== victim.peer || moment !== when || ++writes !== write) return
      victim.kill()
      setTimeout(() => victim.start(), 1 + world.pick(20_000))
    }
    const plan = planOf(['a', 'b', 'c'], SHAPES[seed % SHAPES.length])
    const stage = await entrusted(world, plan, trustees).catch(async (error) => {
      assert.match(error.message, /^The trustee “\w+” at .* cannot be reached/)
      await Promise.all(world.people.splice(0).map((person) => person.online && person.quit()))
      await world.pass(MINUTE)
      return entrusted(world, plan, trustees)
    })
    const costs = stage.people.map(() => [0, 1, 2, 3].map(() => [0, 1, 3, 6][world.pick(4)]))
    for (let turn = 0; !stage.people.every(({ view }) => view?.result); turn++) {
      assert.ok(turn < 4, `The plan waits (seed ${seed}, ${when} write ${write}). ${world.describe()}`)
      for (const [k, person] of stage.people.entries()) {
        const view = await stage.visit(person)
        if (view.sent || view.result) continue
        assert.equal(turn, 0, 'Someone was asked again because of a kill')
        await stage.visit(person, costs[k])
        referee.sent(person.id, person, costs[k])
      }
      await world.pass(2 * MINUTE)
    }
    referee.judge(stage.people)
    for (const state of trustees.flatMap(({ states }) => states)) checkHoldsNothing(state)
    return writes >= write
  })
}

function checkHoldsNothing({ sends, preferences, decided = [], prepared }) {
  assert.deepEqual([sends, preferences, prepared?.result], [[], undefined, undefined])
  for (const { result } of decided) assert.deepEqual([result.meetings, result.nearest], [[], undefined])
  assert.deepEqual(Object.keys(prepared?.part.common ?? { scheduled: 0 }), ['scheduled'])
}

/**
 * An organiser with a changed app wants more results from a guest's one Send. It counts nothing itself, and before
 * each try `upset` does something to the trustee. Returns how many results that Send went into.
 */
export function resultsFromOneSend(upset: 'nothing' | 'state lost' | 'state rolled back') {
  return told(upset, 1, async (world, [trustee]) => {
    const { organiser, guests, visit } = await entrusted(world, planOf(['a', 'b']), [trustee])
    await visit(guests[0], [0, 1, 2, 3])
    const send = guests[0].lastSend
    const backup = trustee.backup()
    const runs = new Set<string>()
    world.onSave = (who, _, state) => {
      const call = who.peer === trustee.peer ? state.prepared?.part.call : undefined
      if (call?.counted.some((each) => each.send === send)) runs.add(call.run)
    }
    const forget = () => {
      const { session } = organiser
      session.update({ ...session.state, ledger: {} })
      const status = session.look().situation.contents.of(organiser.peer, 'status')!.entry
      return post(world, organiser, written(organiser, { ...status, uses: [] }))
    }
    await organiser.send([0, 0, 0, 0])
    for (let tries = 0; tries < 6; tries++) {
      await world.pass(MINUTE)
      await forget()
      if (upset !== 'nothing') await trustee.restore(upset === 'state lost' ? undefined : backup)
      if (organiser.view.result) await organiser.do('runAgain')
      await world.pass(MINUTE)
      if (!organiser.view.result) await organiser.send([tries, 0, 0, 0])
    }
    return runs.size
  })
}

/** The addresses that a trustee dials when the organiser and a guest name others on the board, and the relay's. */
export function dialledWhenSteered() {
  return told('steered', 1, async (world, [trustee]) => {
    const { organiser, guests, visit } = await entrusted(world, planOf(['a', 'b']), [trustee])
    await visit(guests[0], [0, 0, 0, 0])
    // The organiser never calls, so the trustee does.
    organiser.node.addresses = () => ['/ip4/10.0.0.5/tcp/22']
    const dial = organiser.node.dial.bind(organiser.node)
    organiser.node.dial = (peer, addresses) => dial(peer, peer === trustee.peer ? [] : addresses)
    await organiser.send([0, 0, 0, 0])
    await world.pass(MINUTE)
    return {
      dialled: [...new Set(trustee.node.dialled)],
      relay: world.relay.address,
      result: organiser.view.result,
    }
  })
}

export const DEADLINE = formatInstant(START + DAY)
