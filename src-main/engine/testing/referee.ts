/** Judges a story by what its people were told and by what its apps stored. It shares no code with the product. */
import { lowestCost, scheduleCost } from '../../../shared/testing/oracle.ts'
import type { Person, World } from './world.ts'
import { questionOf } from './question.ts'

export type Costs = (number | 'never')[]

interface Send {
  id: string
  seat: string
  peer: string
  costs: Costs
  /** Its sender was told that it is sent, and that nothing more is needed. */
  acknowledged: boolean
}

function check(holds: unknown, promise: string): asserts holds {
  if (!holds) throw new Error(promise)
}

const isAcknowledged = ({ sent, stay }) => sent && stay !== 'unsent' && stay !== 'unsealed'

export class Referee {
  /** In the order in which they were made. */
  private readonly sends: Send[] = []
  /** By run: its call, its plan, and by seat the latest Send that had been acknowledged when it was signed. */
  private readonly runs = new Map()
  /** By number: the starts that anyone has read for each meeting. */
  private readonly read = new Map<number, Map<string, Set<number>>>()
  private requests = 0
  private wentAhead = false

  constructor(world: World) {
    world.onView = (person, view) => {
      const send = this.sends.findLast(({ peer }) => peer === person.peer)
      if (send?.acknowledged === false)
        send.acknowledged = isAcknowledged(view ?? person.view) && send.id === person.lastSend
    }
    world.onSave = (_, name, state, when) => {
      if (when === 'after' && name.startsWith('plan')) this.stored(state)
    }
  }

  sent(seat: string, person: Person, costs: Costs) {
    const id = person.lastSend!
    const acknowledged = isAcknowledged(person.view)
    if (!this.sends.some((send) => send.id === id))
      this.sends.push({ id, seat, peer: person.peer, costs, acknowledged })
  }

  edited({ command, asksForNewTimes }) {
    if (asksForNewTimes) this.requests++
    // The organiser has chosen to do without someone's answer.
    if (command !== 'runAgain') this.wentAhead = true
  }

  private stored({ prepared, decided = [], terms }) {
    const call = prepared?.part.call
    if (call && !this.runs.has(call.run)) {
      const latest = new Map(
        this.sends.filter(({ acknowledged }) => acknowledged).map((send) => [send.seat, send]),
      )
      this.runs.set(call.run, { call, plan: terms.plan, latest })
    }
    for (const { number, result, passedOn } of decided) {
      const starts = this.read.get(number) ?? new Map()
      this.read.set(number, starts)
      for (const { id, start } of passedOn ?? result?.meetings ?? [])
        starts.set(id, (starts.get(id) ?? new Set()).add(start))
    }
  }

  /** `people` are the devices in use at the end. Returns how many verdicts there were. */
  judge(people: Person[]) {
    for (const [number, starts] of this.read)
      check(
        [...starts.values()].every(({ size }) => size === 1),
        `Two attendees differ on verdict ${number}`,
      )
    const numbers = people.map(({ view, state }) => view.result!.number ?? state.decided!.at(-1)!.number)
    check(new Set(numbers).size === 1, `The attendees end with different results: ${numbers}`)
    const agreements = [...this.read.values()].filter(({ size }) => size > 0).length
    check(agreements <= 1 + this.requests, 'Agreed times moved though the organiser did not ask')
    for (const run of this.runs.values()) this.checkAnswers(run)
    this.checkLast(
      [...this.runs.values()].findLast(({ call }) => call.number === numbers[0]),
      people,
    )
    return this.read.size
  }

  private checkAnswers({ call, latest }) {
    for (const [seat, send] of latest) {
      const counted = call.counted.find(({ id }) => id === seat)
      if (!counted) check(this.wentAhead, `The answer of ${seat} was lost: they were left out`)
      const index = this.sends.findIndex(({ id }) => id === counted?.send)
      // A Send that nobody pressed is the organiser's own, renewed.
      const isOlder = index >= 0 && index < this.sends.indexOf(send)
      check(!isOlder, `The answer of ${seat} was lost: an older one was counted`)
    }
  }

  /** The times that stand are the best for the answers that went into them. Whoever has changed theirs since is told. */
  private checkLast({ call, plan }, people: Person[]) {
    const costsOf = (seat: string) => {
      const send = call.counted.find(({ id }) => id === seat)?.send
      return this.sends.find(({ id }) => id === send)?.costs
    }
    if (call.counted.some(({ id }) => !costsOf(id))) return
    const question = questionOf(call, plan)
    const { meetings } = question
    const answers = question.participants.map(({ id }) => ({
      zone: 'UTC',
      pairs: [],
      starts: meetings.map(() => costsOf(id)),
    }))
    const lowest = lowestCost(question, answers)
    const starts = meetings.flatMap(({ id }) => [...(this.read.get(call.number)!.get(id) ?? [])])
    if (lowest === Infinity) return check(starts.length === 0, 'A time was agreed that someone had ruled out')
    if (starts.length === meetings.length)
      check(scheduleCost(question, answers, starts) === lowest, 'The result is not an optimum')

    for (const { view, peer } of people) {
      const last = this.sends.findLast((send) => send.peer === peer)
      const counted = last && costsOf(last.seat)
      if (!counted || last.costs.join() === counted.join()) continue
      const isSameDevice = call.counted.some((each) => each.peer === peer)
      const wasTold = view.warningDetails?.some(({ code }) =>
        ['changed-too-late', 'answered-elsewhere'].includes(code),
      )
      check(wasTold !== false || !isSameDevice, `The change of ${last.seat} was lost in silence`)
    }
  }
}
