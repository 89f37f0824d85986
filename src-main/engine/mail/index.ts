/** The mail of the plans that a home organises. A guest's page has none, and is built without this folder. */
import type * as z from 'zod'
import type { OwnRelay } from '../../../shared/api/routes.ts'
import { InputError, messageOf } from '../../../shared/errors.ts'
import type { LetterView, mailCommands } from '../../../shared/api/mail.ts'
import type { PlanView } from '../../../shared/api/views.ts'
import type { MailAccess } from '../../network/mail.ts'
import type { Network } from '../../network/network.ts'
import type { Session } from '../../session/shell/session.ts'
import type { OrganiserState } from '../../session/model/state.ts'
import type { Timing } from '../../session/rules/timing.ts'
import { idsIn, type Store } from '../../store/store.ts'
import type { Plans } from '../plans.ts'
import { invitations, refusedAgain, reminders, reminderTime, withLetters, withLettersDue } from './due.ts'
import { mailFactsOf, type MailFacts } from './facts.ts'
import { Handover } from './handover.ts'
import { invitationsFile } from './invitations-file.ts'
import { planMailSchema, type PlanMail } from './stored.ts'

export interface MailSetup {
  store: Store
  network: Network
  timing: Timing
  plans: Plans
  now(): number
  ownRelays(): OwnRelay[]
  view(session: Session): PlanView
  changed(plan: string): void
}

type Payload<C extends keyof typeof mailCommands> = z.output<(typeof mailCommands)[C]>

const MAX_TIMER_MS = 2 ** 31 - 1

export class Mail {
  readonly handlers = {
    setMail: ({ id, on }: Payload<'setMail'>) => {
      const { session, state } = this.organised(id)
      session.update({ ...state, mailAccess: on ? this.access() : undefined })
    },
    sendMail: (payload: Payload<'sendMail'>) => this.send(payload),
    exportInvitations: ({ id }: Payload<'exportInvitations'>) =>
      invitationsFile(
        this.setup.view(this.organised(id).session),
        this.handovers.get(id)?.mail,
        this.setup.now(),
      ),
  }

  private readonly handovers = new Map<string, Handover>()
  private readonly reminderTimers = new Map<string, NodeJS.Timeout>()

  constructor(private readonly setup: MailSetup) {
    const { store } = setup
    for (const id of idsIn(store, 'mail')) {
      const mail = store.read(`mail-${id}`, planMailSchema)
      if (mail) this.open(id, mail)
    }
    for (const id of this.handovers.keys()) this.tidy(id)
  }

  /** Throws unless one of the user's relays lets them send mail. */
  access(): MailAccess {
    const relay = this.setup.ownRelays().find(({ mail }) => mail)
    if (relay?.mail) return { address: relay.address, secret: relay.mail }
    throw new InputError(
      'Mail needs the setup link of a relay that carries mail. Ask whoever runs the relay for it',
    )
  }

  lettersOf({ state }: Pick<Session, 'state'>): LetterView[] {
    const passes = state.role === 'organiser' ? state.links.map(({ pass }) => pass) : []
    return (this.handovers.get(state.id)?.mail.letters ?? []).map(
      ({ seat, kind, to, state, why, atRelay, pass = '' }) => ({
        seat,
        kind,
        to,
        state,
        why,
        atRelay,
        outdated: passes.includes(pass) ? undefined : true,
      }),
    )
  }

  /** Writes what has become due. It waits for the whole board, so that nobody is written to on old news. */
  review(session: Session): void {
    const { state } = session
    if (state.role !== 'organiser' || !state.mailAccess || session.ended) return
    if (!state.closed && !(session.isQuiet && session.look().situation.keeper.reached)) return
    const facts = this.factsOf(session, state)
    if (!facts) return
    try {
      const handover = this.handoverFor(state.id, state.mailAccess)
      handover.update(withLettersDue(handover.mail, facts))
    } catch (error) {
      // Nothing is lost: the same letters are due at the next review.
      const notice = `The mail of “${facts.plan.title}” could not be stored: ${messageOf(error)}`
      if (!this.setup.store.notices.includes(notice)) this.setup.store.notices.push(notice)
    }
    this.wakeAt(session, reminderTime(facts))
  }

  /** Resolves when the relay has all that is due, or has been tried in vain. */
  async settled(id: string): Promise<void> {
    const session = this.setup.plans.find(id)
    if (session) this.review(session)
    await this.handovers.get(id)?.now()
  }

  /** The network or the user's relay has changed. */
  hurry(): void {
    for (const handover of this.handovers.values()) handover.hurry()
  }

  /** Erases the mail of a plan that is gone, once the relay has its cancellations. */
  tidy(id: string): void {
    const handover = this.handovers.get(id)
    if (!handover?.isDone || this.setup.plans.has(id)) return
    handover.close()
    this.handovers.delete(id)
    this.setup.store.remove(`mail-${id}`)
  }

  close(): void {
    for (const timer of this.reminderTimers.values()) clearTimeout(timer)
    for (const handover of this.handovers.values()) handover.close()
  }

  private async send({ id, what }: Payload<'sendMail'>): Promise<void> {
    // Who has answered, and what the invitation must carry, are known once the board has been heard.
    await this.organised(id).session.quiet()
    const { session, state } = this.organised(id)
    const facts = this.factsOf(session, state)
    if (!state.mailAccess || !facts) throw new InputError('This plan’s mail does not go through a relay.')
    if (state.closed && what !== 'refused') throw new InputError('This plan is closed.')
    const handover = this.handoverFor(id, state.mailAccess)
    const write = { invitations, reminders, refused: refusedAgain }[what]
    handover.update(withLetters(handover.mail, write(facts, handover.mail)))
    await handover.now()
  }

  private organised(id: string): { session: Session; state: OrganiserState } {
    const session = this.setup.plans.get(id)
    if (session.state.role !== 'organiser') throw new InputError('Only the organiser can do that.')
    return { session, state: session.state }
  }

  private factsOf(session: Session, state: OrganiserState): MailFacts | undefined {
    const { overview } = session.look()
    return overview && mailFactsOf(state, overview, this.setup.view(session), this.setup.now())
  }

  private handoverFor(id: string, access: MailAccess): Handover {
    const handover = this.handovers.get(id) ?? this.open(id, { access, letters: [], bookings: [] })
    const kept = handover.mail.access
    handover.useAccess(kept.address === access.address ? kept : access)
    return handover
  }

  /** A newer setup link for the same relay has the secret that is good now. */
  private latest({ address, secret }: MailAccess): MailAccess {
    return { address, secret: this.setup.ownRelays().find((own) => own.address === address)?.mail ?? secret }
  }

  private open(id: string, mail: PlanMail): Handover {
    const { store, network, timing, changed } = this.setup
    const handover = new Handover(mail, {
      plan: id,
      network,
      timing,
      latest: (access) => this.latest(access),
      save: (latest) => store.write(`mail-${id}`, latest),
      changed: () => {
        changed(id)
        this.tidy(id)
      },
    })
    this.handovers.set(id, handover)
    return handover
  }

  private wakeAt(session: Session, instant: number): void {
    const { id } = session.state
    const ms = instant - this.setup.now()
    clearTimeout(this.reminderTimers.get(id))
    if (ms > 0 && ms < Infinity)
      this.reminderTimers.set(
        id,
        setTimeout(() => session.touch(), Math.min(MAX_TIMER_MS, ms)),
      )
  }
}
