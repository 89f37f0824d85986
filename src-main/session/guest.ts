/** A guest's session. It checks what the organiser says, joins the runs that it accepted, and confirms them. */
import { messageOf } from '../../shared/errors.ts'
import type { Link } from '../network/network.ts'
import { adopting } from './acceptance.ts'
import type { Target } from './dialer.ts'
import { answerAndClose } from './greeting.ts'
import type { Dismissal, Message, MessageOf } from './messages.ts'
import { digestOf, isAtRest, verdictOf } from './phase.ts'
import type { GuestRecord } from './record.ts'
import { Session } from './session.ts'
import { checkTerms, editionOf, follows, partyOf, withEdition, type Terms } from './terms.ts'

export class Guest extends Session<GuestRecord> {
  /** The run that the organiser has called, on the present link. */
  private called: MessageOf<'state'>['running']
  /** A run that was called when this guest could not join it. The organiser will call another. */
  private declined: string | undefined

  greet(link: Link, message: MessageOf<'hello' | 'peek'>): void {
    const { host, closed, farewell } = this.record
    const known =
      link.peer === host ? !closed || farewell !== undefined : !closed && this.others.includes(link.peer)
    if (message.type === 'peek' || !known) return answerAndClose(link, { type: 'denied' })
    // Until admitted, only one's own hello will do: it carries the ticket, which says that this join is new.
    if (this.record.terms) this.links.welcome(link)
    else link.close()
  }

  /** A newer invitation to the same plan may say better where the organiser is. */
  redirect(way: Pick<GuestRecord, 'hostAddresses' | 'relays'>): void {
    this.update(way)
  }

  leave(retry: boolean): void {
    this.update({ closed: 'left', prepared: undefined, farewell: { retry } })
  }

  protected hear(peer: string, message: Message): boolean {
    // Whoever holds a result may pass the decision on, so that it does not hang on the organiser's return.
    if (message.type === 'decided' && this.matters(peer)) {
      if (message.run === this.record.prepared?.run) this.decide()
      return true
    }
    if (peer !== this.record.host) return false
    if (message.type === 'dismissed') this.dismissed(message.why)
    else if (this.record.closed) return true
    else if (message.type === 'terms') this.hearTerms(message.terms)
    else if (message.type === 'state' && this.record.terms) this.hearState(message)
    else return false
    return true
  }

  protected act(): void {
    const { host, terms, self, closed, farewell } = this.record
    if (farewell) this.links.publish([host], { type: 'leave', ...farewell })
    const wanted = closed ? (farewell ? [host] : []) : [host, ...this.others]
    for (const peer of this.links.peers()) if (!wanted.includes(peer)) this.links.drop(peer)
    if (closed || !terms) return

    this.repeatDecision()
    const { called } = this
    const fresh = called && !this.runner.hasJoined(called.run) && called.run !== this.declined
    if (fresh && this.willing && this.linked && called.terms === digestOf(this.record))
      this.beginRun(called.run)
    else if (fresh) this.declined = called.run
    const prepared = this.record.prepared?.run
    this.links.publish([host], {
      type: 'status',
      presence: this.presence(),
      edition: editionOf(terms, self),
      linked: this.linked,
      quit: this.runner.run || verdictOf(this.record) ? undefined : called?.run,
      prepared,
    })
  }

  protected targets(): Map<string, Target> {
    const { id, host, self, hostAddresses, presence, secret, claim, closed } = this.record
    const resting = closed !== undefined || verdictOf(this.record) !== undefined
    const targets = new Map<string, Target>()
    if (isAtRest(this.record)) return targets
    const addresses = [...new Set([...(presence[host]?.addresses ?? []), ...hostAddresses])]
    targets.set(host, { addresses, hello: { type: 'hello', plan: id, secret, claim }, eager: true, resting })
    for (const peer of resting ? [] : this.others.filter((other) => other !== host)) {
      const hello: Message = { type: 'hello', plan: id }
      targets.set(peer, { addresses: presence[peer]?.addresses ?? [], hello, eager: self < peer, resting })
    }
    return targets
  }

  protected confirmer(): number | undefined {
    return this.record.terms && partyOf(this.record.terms, this.record.host)
  }

  protected lost(peer: string): void {
    if (peer === this.record.host) this.called = undefined
    // A guest that has its result may go while this one, solved too, still waits for the decision.
    if (peer === this.record.host || this.runner.run?.stage !== 'solved') this.runner.end()
  }

  protected turnedAway(peer: string, answer: Message): void {
    if (peer !== this.record.host) return
    if (answer.type === 'dismissed') this.dismissed(answer.why)
    // The organiser has deleted the plan. A result outlives that, even one that another guest has yet to confirm.
    else if (answer.type === 'denied' && !verdictOf(this.record) && !this.record.prepared)
      this.dismissed('cancelled')
  }

  protected override matters(peer: string): boolean {
    return peer === this.record.host || super.matters(peer)
  }

  private dismissed(why: Dismissal): void {
    this.update({ closed: this.record.closed ?? why, prepared: undefined, farewell: undefined })
  }

  private hearTerms(offered: Terms): void {
    const { id, host, self, me, organiser, terms: last } = this.record
    try {
      checkTerms(offered, [
        [me, self],
        [organiser.id, host],
      ])
    } catch (error) {
      return this.blame(host, `sent a plan that cannot be used: ${messageOf(error)}`)
    }
    // The organiser may not have heard of one's latest edition yet.
    const terms = withEdition(offered, self, last ? editionOf(last, self) : 0)
    if (last && !follows(id, last, terms)) return this.blame(host, 'sent a plan or roster out of turn')
    if (digestOf({ ...this.record, terms }) !== digestOf(this.record))
      this.update(adopting(this.record, terms))
  }

  private hearState({ presence: listed, running }: MessageOf<'state'>): void {
    const { others, record } = this
    const presence = Object.fromEntries(
      listed.flatMap(({ peer, ...each }) => (others.includes(peer) ? [[peer, each]] : [])),
    )
    if (JSON.stringify(presence) !== JSON.stringify(record.presence)) this.update({ presence })
    this.called = running
    if (this.runner.run?.id !== running?.run) this.runner.end()
    if (!record.prepared || record.prepared.run === running?.run) return
    // The run is over, and the organiser either holds its result or never will.
    if (presence[record.host]?.holds === record.prepared.run) this.decide()
    else this.update({ prepared: undefined })
  }
}
