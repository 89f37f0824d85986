/**
 * The organiser's session. It keeps the roster, starts each run, and makes the one decision that ends a
 * two-phase commit: a run counts once everyone has stored its result, and until then nobody is shown it.
 */
import type { Plan } from '../../shared/plan.ts'
import { resolvePlan } from '../../shared/resolve.ts'
import type { Link } from '../network/network.ts'
import { adopting } from './acceptance.ts'
import type { Target } from './dialer.ts'
import { answerAndClose } from './greeting.ts'
import type { Message, MessageOf } from './messages.ts'
import { digestOf, isAtRest, isScheduled, uninformedIn } from './phase.ts'
import { dismissalOf, receive } from './reception.ts'
import type { OrganiserRecord } from './record.ts'
import * as roster from './roster.ts'
import { Session } from './session.ts'
import { newToken, partyOf, withEdition, type Terms } from './terms.ts'

export class Organiser extends Session<OrganiserRecord> {
  /** What each guest last said on its present link. */
  private readonly statuses = new Map<string, MessageOf<'status'>>()
  /** The terms that each present link has carried. They can be large, so they are not encoded to compare. */
  private readonly shown = new Map<string, Terms>()

  greet(link: Link, message: MessageOf<'hello' | 'peek'>): void {
    const { claimed, answer } = receive(this.record, link.peer, message, this.around.durable)
    if (claimed) this.update(claimed)
    if (!answer) link.close()
    else if (answer.type === 'welcome') this.links.welcome(link)
    else answerAndClose(link, answer)
  }

  admit(peer: string): void {
    this.permit('manage')
    this.update(roster.admitting(this.record, peer))
  }

  refuse(peer: string): void {
    roster.asking(this.record, peer)
    this.update(roster.withState(this.record, peer, 'refused'))
  }

  remove(participant: string): void {
    this.permit('manage')
    this.update(roster.removing(this.record, participant))
  }

  replan(source: Plan): void {
    this.permit('manage')
    this.update(roster.replanning(this.record, source, resolvePlan(source)))
    this.alarm.clear()
  }

  setHosting(hosting: roster.Hosting): void {
    this.update(hosting)
  }

  leave(): void {
    this.update({ closed: 'cancelled', prepared: undefined })
  }

  protected hear(peer: string, message: Message): boolean {
    if (message.type === 'leave') this.hearLeave(peer, message.retry)
    else if (!this.others.includes(peer)) return false
    else if (message.type === 'status') this.hearStatus(peer, message)
    // Guests repeat a decision to all their links; the organiser made it.
    else return message.type === 'decided'
    return true
  }

  protected act(): void {
    this.admitUnasked()
    this.followGuests()
    this.conduct()
    for (const peer of this.links.peers()) {
      const why = dismissalOf(this.record, peer)
      if (!why) continue
      this.links.send(peer, { type: 'dismissed', why })
      this.links.drop(peer)
    }
    this.inform()
    // After `inform`, since a guest must know the terms before it is asked to run on them.
    if (this.allSet()) {
      this.beginRun(newToken())
      this.inform()
      this.touch()
    }
  }

  protected targets(): Map<string, Target> {
    const { id, closed, presence } = this.record
    const uninformed = uninformedIn(this.record)
    // After no solution, any guest may have changed an answer since.
    const needed = isAtRest(this.record) || closed ? [] : isScheduled(this.record) ? uninformed : this.others
    const resting = (peer: string): boolean => this.phase === 'done' && !uninformed.includes(peer)
    const hello: Message = { type: 'hello', plan: id }
    return new Map(
      needed.map((peer) => [
        peer,
        { addresses: presence[peer]?.addresses ?? [], hello, eager: false, resting: resting(peer) },
      ]),
    )
  }

  protected confirmer(): number | undefined {
    const late = this.others.find((peer) => this.statuses.get(peer)?.prepared !== this.runner.run?.id)
    return late === undefined ? undefined : partyOf(this.record.terms, late)
  }

  protected lost(peer: string): void {
    this.statuses.delete(peer)
    this.shown.delete(peer)
    if (this.others.includes(peer)) this.runner.end()
  }

  /** A guest's app that no longer knows the plan has deleted it. */
  protected turnedAway(peer: string, answer: Message): void {
    if (answer.type === 'denied' && this.record.presence[peer]) this.hearLeave(peer, false)
  }

  private claimOf(peer: string): OrganiserRecord['claims'][string] | undefined {
    return this.record.claims[peer]
  }

  private hearStatus(peer: string, status: MessageOf<'status'>): void {
    this.statuses.set(peer, status)
    const { presence } = this.record
    if (JSON.stringify(presence[peer]) !== JSON.stringify(status.presence))
      this.update({ presence: { ...presence, [peer]: status.presence } })
  }

  private hearLeave(peer: string, retry: boolean): void {
    const state = this.claimOf(peer)?.state
    if (state === 'asking') this.update(roster.withState(this.record, peer, 'left'))
    if (state !== 'seated') return
    if (!retry) this.alarm.left(peer)
    this.update(roster.withState(this.record, peer, 'leaving'))
  }

  private admitUnasked(): void {
    for (const peer of Object.keys(this.record.claims)) {
      const { autoAdmit, closed, claims } = this.record
      if (autoAdmit && !closed && claims[peer].state === 'asking' && !claims[peer].unwelcome)
        this.update(roster.admitting(this.record, peer))
    }
  }

  /** Puts guests' departures and new editions into the terms. Agreed times are final, so then both wait. */
  private followGuests(): void {
    if (isScheduled(this.record) || this.record.closed) return
    for (const peer of this.others) {
      const terms = withEdition(this.record.terms, peer, this.statuses.get(peer)?.edition ?? 0)
      if (this.claimOf(peer)?.state === 'leaving') this.update(roster.releasing(this.record, peer))
      else if (terms !== this.record.terms) this.update(adopting(this.record, terms))
    }
  }

  /** Decides the run if everyone has stored its result, and ends it if anyone has given up. */
  private conduct(): void {
    const { run } = this.runner
    const statuses = this.others.map((peer) => this.statuses.get(peer))
    if (run && run.digest === digestOf(this.record)) {
      if (this.record.prepared && statuses.every((status) => status?.prepared === run.id))
        return this.decide()
      if (!statuses.some((status) => status?.quit === run.id)) return
    }
    this.runner.end()
    if (this.record.prepared) this.update({ prepared: undefined })
  }

  private allSet(): boolean {
    const digest = digestOf(this.record)
    const isSet = (status?: MessageOf<'status'>): boolean =>
      status !== undefined && status.linked && !status.prepared && status.presence.accepted === digest
    return this.willing && this.others.every((peer) => isSet(this.statuses.get(peer)))
  }

  private inform(): void {
    const { terms, presence, self } = this.record
    const { run } = this.runner
    // First, so that a guest takes the result before any terms that reopen the plan.
    this.repeatDecision()
    for (const peer of this.others) {
      if (!this.links.to(peer) || this.shown.get(peer) === terms) continue
      this.shown.set(peer, terms)
      this.links.send(peer, { type: 'terms', terms })
    }
    this.links.publish(this.others, {
      type: 'state',
      presence: Object.entries({ ...presence, [self]: this.presence() }).map(([peer, each]) => ({
        peer,
        ...each,
      })),
      running: run && { run: run.id, terms: run.digest },
    })
  }
}
