/**
 * Plays a transcript on real engines with simulated wires. A block is comments, what people do, "----", and what follows.
 *
 *   plan a b c? [meetings=ab,ac] [FIELD=VALUE]   A makes a plan at a relay, for the hours from 9 to 12. C is optional.
 *   b joins [as=c] [newDevice] [keep]            b sends 0 never 5      b paints 0 never 5
 *   b quits       b returns                      b COMMAND [FIELD=VALUE]: any command of the API
 *   backup b      restore b                      Also for the relay.
 *   relay goes down      relay comes up          relay keeps no backups: each holder gets its own share
 *   wait 4 days                                  steps off / steps on: whether the apps' steps are shown
 *
 * What follows is each step that `next` returned, each message of the handshake, and then each view that has changed.
 */
import { DAY } from '../../../shared/time/time.ts'
import type { PlanView, Result } from '../../../shared/api/views.ts'
import { planOf, preferring } from '../../engine/testing/plans.ts'
import { START, type Person, type World } from '../../engine/testing/world.ts'
import { same } from '../records/digest.ts'
import { decode } from '../model/messages.ts'
import type { Step } from '../rules/next.ts'
import type { Situation } from '../model/situation.ts'

const DIVIDER = '----'

export class Transcript {
  private lines: string[] = []
  private showsSteps = true
  private readonly lastWords = new Map<string, string | undefined>()
  private readonly backups = new Map()

  constructor(private readonly world: World) {
    world.wires.onSend = (end, frame) => {
      const message = decode(frame)
      const to = this.nameOf(end.peer)
      if (message?.type === 'call' || message?.type === 'ready')
        this.note(end.node.id, `say    ${message.type}, to ${to}`)
      // Of the many states, only one that names another run is worth a line.
      if (
        message?.type === 'state' &&
        this.isNew(`${end.node.id} ${to}`, message.proposal) &&
        message.proposal
      )
        this.note(end.node.id, `say    state, to ${to}`)
      return [frame]
    }
  }

  /** Returns the text with what follows each block written afresh. */
  async play(text: string): Promise<string> {
    const blocks = []
    for (const block of text.trim().split(/\n\n+/)) {
      const given = block.split(`\n${DIVIDER}`)[0]
      const commands = given.split('\n').filter((line) => !line.startsWith('#'))
      for (const command of commands) {
        await this.obey(command.split(' ')).catch((error) => {
          if (error.name !== 'InputError') throw error
          this.lines.push(`refused: ${error.message}`)
        })
        await this.world.pass(3_000)
      }
      const output = [...this.lines.splice(0), ...this.changedViews()]
      blocks.push(commands.length > 0 ? [given, DIVIDER, ...output].join('\n') : given)
    }
    return `${blocks.join('\n\n')}\n`
  }

  step(situation: Situation, step: Step) {
    const words = this.wordsFor(situation, step)
    const { self } = situation.state
    // A task is returned again and again until it is done, and so is a wait.
    if (step.type === 'store' || step.type === 'post') return this.note(self, words)
    if (step.type === 'wait') this.lastWords.delete(self)
    if (this.isNew(step.type === 'wait' ? `${self} waits` : self, words) && words) this.note(self, words)
  }

  private isNew(subject: string, words: string | undefined) {
    const last = this.lastWords.get(subject)
    this.lastWords.set(subject, words)
    return last !== words
  }

  private note(peer: string, words: string) {
    if (this.showsSteps) this.lines.push(`${this.nameOf(peer).padEnd(3)}${words}`)
  }

  private nameOf(peer: string) {
    return this.world.people.find((person) => person.peer === peer)?.id ?? 'relay'
  }

  private wordsFor({ state }: Situation, step: Step): string {
    switch (step.type) {
      case 'store':
        return `store  ${Object.keys({ ...state, ...step.state })
          .filter((field) => !same(state[field], step.state[field]))
          .join(', ')}`
      case 'post':
        return `post   ${step.posts.map((post) => ('entry' in post ? post.entry.kind : 'charter')).join(', ')}`
      case 'open':
        return `open   ${[
          ...step.shares.map(({ participant }) => `its share from ${participant}`),
          ...step.notes.map(({ entry, writer }) => `${entry.kind} from ${this.nameOf(writer)}`),
        ].join(', ')}`
      case 'seal':
        return `seal   shares for ${step.sealing.answer.sent.sealedTo!.map(({ peer }) => this.nameOf(peer)).join(' and ')}, and post them with the answer`
      case 'note':
        return `seal   ${step.note.entry.kind} for ${this.nameOf(step.note.reader)}, and post it`
      case 'read':
        return `read   verdict ${step.verdict.call.number}`
      case 'wait':
        return step.run ? `wait   for a run among ${step.run.runners.join(' and ')}` : ''
    }
  }

  private changedViews(): string[] {
    return this.world.people.flatMap(({ id, view, online }) => {
      const text = online && view ? describe(view).join('\n          ') : ''
      if (!text || !this.isNew(`${id} sees`, text)) return []
      return `${id.padEnd(3)}sees   ${text}`
    })
  }

  private async obey([subject, verb, ...rest]: string[]) {
    const { world } = this
    const { relay } = world
    if (subject === 'plan') return this.createPlan([verb, ...rest])
    if (subject === 'steps') return void (this.showsSteps = verb === 'on')
    if (subject === 'wait') return world.pass(Number(verb) * DAY)
    if (subject === 'relay' && verb === 'keeps') return void (relay.shares = 'own')
    if (subject === 'relay') return relay.setDown(verb === 'goes')
    if (subject === 'backup')
      return void this.backups.set(verb, verb === 'relay' ? relay.snapshot() : this.person(verb).backup())
    if (subject === 'restore')
      return verb === 'relay'
        ? relay.restart(this.backups.get(verb))
        : this.person(verb).restore(this.backups.get(verb))

    const person = this.person(subject)
    const costs = rest.map((word) => (word === 'never' ? word : Number(word)))
    if (verb === 'joins') return person.join(world.people[0].view.hosting!.invitation, fieldsOf(rest))
    if (verb === 'sends') return person.send(costs.length > 0 ? costs : undefined)
    if (verb === 'paints') return person.do('setPreferences', preferring(...costs))
    if (verb === 'quits') return person.quit()
    if (verb === 'returns') return person.start()
    if (verb === 'admits') return person.do('admit', { peer: this.person(rest[0]).peer })
    return person.do(verb, fieldsOf(rest))
  }

  private async createPlan(words: string[]) {
    const people = words.filter((word) => !word.includes('='))
    const {
      meetings,
      holders = 'first',
      deadline,
      ...more
    } = fieldsOf(words.filter((word) => word.includes('=')))
    const plan = planOf(
      people.map((id) => id.replace('?', '')),
      meetings?.split(',').map((ids) => [...ids]) ?? [people],
      {
        holders: holders === 'first' ? holders : [...holders],
        ...(deadline && { deadline: new Date(START + deadline * DAY).toISOString() }),
        ...more,
      },
    )
    const organiser = this.world.person(people[0], { relay: true })
    await organiser.call('createPlan', { plan, as: organiser.id, announce: false, autoAdmit: true })
  }

  private person(id: string): Person {
    return this.world.people.find((person) => person.id === id) ?? this.world.person(id)
  }
}

function fieldsOf(words: string[]) {
  const valueOf = (text = 'true') => (/^(true|false|\d+)$/.test(text) ? JSON.parse(text) : text)
  return Object.fromEntries(
    words.map((word) => word.split('=')).map(([field, text]) => [field, valueOf(text)]),
  )
}

function timesIn({ status, number, meetings, skipped }: Result) {
  const hours = meetings.map(({ start }) => `${new Date(start).getUTCHours()}:00`).join(' and ')
  const what = status === 'scheduled' ? hours || 'no time of one’s own' : 'no solution'
  return `result ${number}: ${what}${skipped ? `, without ${skipped}` : ''}`
}

function describe(view: PlanView): string[] {
  const { phase, sent, stay, waitsFor, holders, result, earlier, change, problem, warningDetails, hosting } =
    view
  const facts = [
    phase,
    result && timesIn(result),
    earlier && `still agreed in ${timesIn(earlier)}`,
    !result &&
      phase !== 'closed' &&
      view.plan &&
      `holders ${[...holders.ids, ...'?'.repeat(holders.open)].join(' ')}`,
    sent && !result && 'sent',
    stay && `must stay (${stay})`,
    waitsFor && `waits for ${waitsFor.kind} ${waitsFor.who.join(' ')}`.trim(),
  ]
  return [
    facts.filter(Boolean).join('; '),
    ...(change ? [`asked: ${change}`] : []),
    ...(problem ? [`problem ${problem.kind}: ${problem.message}`] : []),
    ...warningDetails.map(({ code, message }) => `warning ${code}: ${message}`),
    ...(hosting?.requests ?? []).map(
      ({ seat, newDevice }) => `request for ${seat}${newDevice ? ', from a new device' : ''}`,
    ),
    ...view.seats.flatMap(({ id, withdrawn }) => (withdrawn ? `${id} can no longer make it` : [])),
  ]
}
