/**
 * One seeded story of a plan that does not go to plan. Homes and the relay are restored from backups, seats move to
 * new devices, people change their minds, and the organiser edits at random. In the end everyone who is asked to
 * does what their screen says, and nothing else. It throws if a promise breaks.
 */
import { DAY, formatInstant, MINUTE } from '../../../shared/time/time.ts'
import { planOf, preferring } from './plans.ts'
import { Referee, type Costs } from './referee.ts'
import { seededPicker, START, World, type Person } from './world.ts'

const SHAPES = [
  { meetings: [['a', 'b', 'c']], holders: 'first' },
  { meetings: [['a', 'b', 'c?']], holders: 'first' },
  { meetings: [['a', 'b?', 'c']], holders: 'first' },
  { meetings: [['a', 'b', 'c?']], holders: ['a', 'b'] },
  { meetings: [['a', 'b', 'c']], holders: ['b', 'c'] },
  {
    meetings: [
      ['a', 'b'],
      ['a', 'c'],
    ],
    holders: ['a', 'b'],
    late: 'skip',
  },
]
const UPSETS = ['restored home', 'restored relay', 'new device', 'edits', 'late changes', 'all'] as const

export async function simulateUpsets(seed: number, upset = UPSETS[seed % UPSETS.length]) {
  const world = new World(seed)
  try {
    return await new Telling(world, upset).tell()
  } catch (error) {
    throw new Error(`${(error as Error).message} (seed ${seed})`, { cause: error })
  } finally {
    await world.end()
  }
}

class Telling {
  private readonly referee: Referee
  /** By seat: the device that its person uses now, and the times that they last gave. */
  private readonly devices = new Map<string, Person>()
  private readonly costs = new Map<string, Costs>()
  private readonly counts = { restores: 0, moves: 0, edits: 0 }
  /** Apart from the world's, so that a seed keeps its story when the apps send other frames. */
  private readonly pick: (count: number) => number
  private source

  constructor(
    private readonly world: World,
    private readonly upset: string,
  ) {
    this.referee = new Referee(world)
    this.pick = seededPicker(`story ${world.seed}`)
  }

  async tell() {
    const { world } = this
    const { meetings, ...more } = this.any(SHAPES)
    const deadline = this.any([undefined, formatInstant(START + DAY)])
    this.source = planOf(['a', 'b', 'c'], meetings, { ...more, deadline })
    for (const seat of 'abc') {
      this.devices.set(seat, world.person(seat, { relay: seat === 'a' }))
      this.costs.set(seat, this.newCosts())
    }
    await this.host.call('createPlan', { plan: this.source, as: 'a', announce: false, autoAdmit: true })
    for (const seat of this.any(['abc', 'acb', 'cba', 'bca'])) {
      await this.visit(seat)
      if (this.pick(2)) await this.any(this.moves())()
    }
    for (let count = this.pick(4); count > 0; count--) await this.any(this.moves())()
    await this.finish()
    return { ...this.counts, verdicts: this.referee.judge([...this.devices.values()]) }
  }

  private get host() {
    return this.devices.get('a')!
  }

  private any<T>(choices: readonly T[]): T {
    return choices[this.pick(choices.length)]
  }

  private newCosts(): Costs {
    return [0, 1, 2, 3].map(() => this.any([0, 0, 1, 3, 6, 'never'] as const))
  }

  private moves() {
    const seat = this.any([...'abcc'])
    const visit = () => this.visit(seat)
    const change = () => this.visit(seat, this.newCosts())
    const byKind = {
      'restored home': [() => this.restoreHome(seat, change)],
      'restored relay': [() => this.restoreRelay(this.any([visit, change]))],
      'new device': [() => this.moveSeat(this.any([...'bcc', ...this.nonHolders(), ...this.nonHolders()]))],
      edits: [() => this.edit(), () => this.edit()],
      'late changes': [() => this.changeOffline(seat), () => this.meet()],
    }
    const own = this.upset === 'all' ? Object.values(byKind).flat() : byKind[this.upset]
    return [...own, ...own, change, () => this.meet(), () => this.world.pass(this.any([MINUTE, 2 * DAY]))]
  }

  private nonHolders() {
    return [...'bc'].filter((seat) => !this.host.view.holders.ids.includes(seat))
  }

  private async open(person: Person) {
    if (person.online) return
    person.start()
    await this.world.pass(400)
  }

  /** Opens the app, does what it asks, perhaps with other times, and closes it. */
  private async visit(seat: string, costs?: Costs) {
    const person = this.devices.get(seat)!
    await this.open(person)
    await this.obey(seat)
    if (costs) await this.send(seat, costs)
    await person.quit()
  }

  private async meet() {
    for (const seat of 'ab') await this.open(this.devices.get(seat)!)
    await this.world.pass(2_000)
    for (const seat of 'ab') await this.devices.get(seat)!.quit()
  }

  private async send(seat: string, costs = this.costs.get(seat)!) {
    const person = this.devices.get(seat)!
    if (!(await isTaken(person.do('setPreferences', preferring(...costs))))) return
    this.costs.set(seat, costs)
    if (await isTaken(person.do('accept', { terms: person.view.terms })))
      this.referee.sent(seat, person, costs)
  }

  /** Does the next thing that the screen asks of its user, if there is one. Returns whether there was. */
  private async obey(seat: string) {
    const person = this.devices.get(seat)!
    const { view } = person
    const isOut = ['removed', 'refused'].includes(view?.problem?.kind ?? '')
    if (!view || isOut || view.choice || (!view.plan && view.board.attempts)) {
      // Someone who was removed by mistake is sent the new link, and let in.
      const newDevice = person.id !== seat ? { newDevice: true } : {}
      if (!(await isTaken(person.join(this.host.view.hosting!.invitation, { as: seat, ...newDevice }))))
        return false
    }
    const { phase, sent, result, answeredElsewhere, holders, waitsFor, hosting } = person.view
    for (const { peer } of hosting?.requests ?? []) await isTaken(person.do('admit', { peer }))
    // An answer from elsewhere counts, and needs nothing, unless it is a holder's and so lies on that other device.
    const isNeeded = !answeredElsewhere || holders.ids.includes(seat) || waitsFor?.who.includes(seat)
    const mustSend = !sent && !result && phase !== 'solving' && phase !== 'closed' && isNeeded
    if (mustSend) await this.send(seat)
    return Boolean(mustSend || hosting?.requests.length)
  }

  private async restoreHome(seat: string, meanwhile: () => Promise<void>) {
    const person = this.devices.get(seat)!
    if (!person.view) return
    const backup = person.backup()
    await meanwhile()
    person.restore(backup)
    this.counts.restores++
    await this.visit(seat)
  }

  /** A holder has seen what the relay forgets. */
  private async restoreRelay(meanwhile: () => Promise<void>) {
    const backup = this.world.relay.snapshot()
    await meanwhile()
    await this.visit(this.host.view.holders.ids.includes('a') ? 'a' : 'b')
    this.world.relay.restart(backup)
    this.counts.restores++
  }

  private async changeOffline(seat: string) {
    const person = this.devices.get(seat)!
    if (!person.view?.plan) return
    this.world.wires.isCut = (...ends) => ends.includes(person.peer)
    await this.open(person)
    await this.send(seat, this.newCosts())
    this.world.wires.isCut = () => false
    await person.quit()
  }

  private async moveSeat(seat: string) {
    const { world, host } = this
    if (!this.devices.get(seat)!.view?.plan) return
    const device = world.person(`${seat}${world.people.length}`)
    const asked = await isTaken(device.join(host.view.hosting!.invitation, { as: seat, newDevice: true }))
    if (asked) {
      if (this.devices.get(seat)!.online) await this.devices.get(seat)!.quit()
      await this.visit('a')
    }
    await world.pass(400)
    // A holder's place does not move, so its person stays with the device that they have.
    if (asked && !['knocking', 'closed'].includes(device.view.phase)) {
      this.devices.set(seat, device)
      this.counts.moves++
      if (this.pick(2)) await this.send(seat, this.newCosts())
    } else if (asked) await isTaken(device.do('leave'))
    await device.quit()
  }

  private async edit() {
    if (this.pick(2)) await this.meet()
    const { host } = this
    const replan = (change) => ['updatePlan', { plan: { ...this.source, ...change } }, change] as const
    const [command, payload, change = {}] = this.any([
      replan({ title: `Plan ${this.counts.edits}` }),
      replan({ deadline: formatInstant(this.world.clock.now + DAY) }),
      replan({ ifNone: this.source.ifNone ? undefined : 'nearest' }),
      replan({ holders: this.any(['first', ['a', 'b'], ['a', 'c']]) }),
      ['removeParticipant', { seat: this.any([...'bc']) }],
      ['replaceHolder', { seat: 'b', by: this.any([undefined, 'c']) }],
      ['goAhead', {}],
      ['runAgain', {}],
    ])
    await this.open(host)
    const before = host.view.hosting!.source
    if (await isTaken(host.do(command, payload))) {
      this.source = { ...this.source, ...change }
      const reopens =
        command === 'updatePlan' && JSON.stringify(before) === JSON.stringify(host.view.hosting!.source)
      this.referee.edited({
        command,
        asksForNewTimes: command === 'runAgain' || 'ifNone' in change || reopens,
      })
      this.counts.edits++
    }
    await host.quit()
  }

  /** The holders come back first, and then whoever the plan says that it waits for. In the end everyone looks. */
  private async finish() {
    const { world, devices } = this
    const isOver = ({ view }: Person) => view?.result !== undefined
    await this.open(this.host)
    for (let turn = 0; turn < 12; turn++) {
      const { holders, waitsFor } = this.host.view
      const called = isOver(this.host) ? [...devices.keys()] : ['a', ...holders.ids, ...(waitsFor?.who ?? [])]
      let acted = false
      for (const seat of new Set(called)) {
        acted ||= !devices.get(seat)!.online
        await this.open(devices.get(seat)!)
        acted = (await this.obey(seat)) || acted
      }
      if ([...devices.values()].every((person) => person.online && isOver(person))) return
      await world.pass(acted ? 2_000 : MINUTE)
    }
    throw new Error(`The plan waits, and tells nobody what to do. ${world.describe()}`)
  }
}

/** Whether the app took a command. It may refuse with a reason for its user, and in no other way. */
function isTaken(command: Promise<unknown>) {
  return command.then(
    () => true,
    (error) => (['InputError', 'UnreachableError'].includes(error.name) ? false : Promise.reject(error)),
  )
}
