/**
 * The organiser's session. It keeps the roster, starts each run, and makes the one decision that ends a
 * two-phase commit: a run counts once everyone has stored its result, and until then nobody is shown it.
 */
import { timingSafeEqual } from 'node:crypto'
import { checkKnown } from '../../shared/plan-checks.ts'
import type { Plan } from '../../shared/plan.ts'
import type { RelayAccess } from '../../shared/connection.ts'
import { resolvePlan } from '../../shared/resolve.ts'
import type { Link } from '../network/network.ts'
import { adopting } from './acceptance.ts'
import type { Target } from './dialer.ts'
import { answerAndClose } from './greeting.ts'
import type { Dismissal, Message, MessageOf } from './messages.ts'
import { digestOf, isAtRest, isScheduled, uninformedIn } from './phase.ts'
import type { OrganiserRecord } from './record.ts'
import * as roster from './roster.ts'
import { Session } from './session.ts'
import { newToken, partyOf, withEdition, type Terms } from './terms.ts'

export interface Hosting {
  announce: boolean
  autoAdmit: boolean
}

export function organiserRecord(
  source: Plan,
  me: string,
  self: string,
  hosting: Hosting,
  relays: RelayAccess[],
): OrganiserRecord {
  const plan = resolvePlan(source)
  checkKnown([me], plan.participants, 'as', 'participant')
  const seats = plan.participants.map(({ id }) => (id === me ? { peer: self, edition: 0 } : null))
  return {
    role: 'organiser',
    id: newToken(),
    createdAt: Date.now(),
    self,
    me,
    relays,
    presence: {},
    runs: 0,
    terms: { revision: 0, plan, seats },
    source,
    secret: newToken(),
    ...hosting,
    claims: {},
  }
}

export class Organiser extends Session<OrganiserRecord> {
  /** What each guest last said on its present link. */
  private readonly statuses = new Map<string, MessageOf<'status'>>()
  /** The terms that each present link has carried. They can be large, so they are not encoded to compare. */
  private readonly shown = new Map<string, Terms>()

  greet(link: Link, message: MessageOf<'hello' | 'peek'>): boolean {
    const { peer } = link
    const invited =
      message.secret !== undefined &&
      timingSafeEqual(Buffer.from(message.secret), Buffer.from(this.record.secret))
    const entitled = !this.record.closed && (invited || this.record.announce || this.others.includes(peer))
    if (message.type === 'peek') {
      if (entitled) answerAndClose(link, this.preview(peer))
      return entitled
    }
    if (!message.claim) return false
    if (message.claim.ticket !== this.claimOf(peer)?.ticket) {
      const held = this.others.includes(peer) ? this.claimOf(peer)?.seat : message.claim.seat
      if (!entitled || held !== message.claim.seat) return false
      // Their return voids the terms, which only the organiser may do once times are agreed.
      if (isScheduled(this.record)) {
        answerAndClose(link, { type: 'dismissed', why: 'finished' })
        return true
      }
      const next = roster.claiming(this.record, peer, message.claim, invited)
      if (!next) {
        // Closed without an answer, so that they ask again later.
        link.close()
        return true
      }
      this.update(next)
    }
    const why = this.dismissalOf(peer)
    if (why) answerAndClose(link, { type: 'dismissed', why })
    else this.links.welcome(link)
    return true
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
    this.problem = undefined
  }

  setHosting(hosting: Hosting): void {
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
      const why = this.dismissalOf(peer)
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

  private dismissalOf(peer: string): Dismissal | undefined {
    const state = this.claimOf(peer)?.state ?? 'refused'
    if (state === 'leaving') return 'left'
    return roster.isDismissal(state) ? state : this.record.closed
  }

  private preview(peer: string): Message {
    const { terms, self } = this.record
    const { title, participants } = terms.plan
    const own = partyOf(terms, peer)
    const seats = participants.filter((_, party) => (own >= 0 ? party === own : !terms.seats[party]))
    return {
      type: 'preview',
      title,
      organiser: participants[partyOf(terms, self)],
      seats,
      durable: this.around.durable,
    }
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
    if (!retry) this.problem = { kind: 'left', message: `${this.nameOf(peer)} left the plan.` }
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
