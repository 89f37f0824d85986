/** The mail of the plans that a home organises. A guest's page has none, and is built without this folder. */
import * as z from 'zod'
import type { OwnRelay } from '../../../shared/api/routes.ts'
import { InputError, messageOf } from '../../../shared/errors.ts'
import type { LetterView, mailCommands } from '../../../shared/api/mail.ts'
import type { PlanView } from '../../../shared/api/views.ts'
import { timeBoundsOf, withReading } from '../../../shared/time/readings.ts'
import { MINUTE } from '../../../shared/time/time.ts'
import { mailFromFormat3 } from '../../migrations/format-3/mail.ts'
import { MAIL_TROUBLES, type MailAccess } from '../../network/mail.ts'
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
import { isHere, isToHandOver, newMail, planMailSchema, type PlanMail, type StoredLetter } from './stored.ts'

export interface MailSetup {
  store: Store
  network: Network
  timing: Timing
  plans: Plans
  now(): number
  ownRelays(): OwnRelay[]
  view(session: Session): PlanView
  changed(plan: string): void
  /** Tells the user of something that no plan's view can show. */
  notify(notice: string): void
}

type Payload<C extends keyof typeof mailCommands> = z.output<(typeof mailCommands)[C]>

/** Letters that are due and are not stored yet. They are shown as queued, and the next start finds them due again. */
interface Unwritten {
  letters: StoredLetter[]
  facts: MailFacts
  access: MailAccess
}

/** No timer is longer, so that a clock that is put right is noticed. */
const LOOK_AGAIN_MS = 60 * MINUTE
const OUT_OF_DATE = { state: 'refused', why: 'It was out of date before the relay could take it.' } as const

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
  private readonly unwritten = new Map<string, Unwritten>()
  private readonly timers = new Map<string, NodeJS.Timeout>()
  /** The deleted plans of whose waiting mail the user has been told. */
  private readonly notified = new Set<string>()
  private isClosed = false

  constructor(private readonly setup: MailSetup) {
    const { store, plans } = setup
    for (const id of idsIn(store, 'mail')) {
      const migrated = (file: unknown): unknown => mailFromFormat3(file, plans.has(id))
      const mail = store.read(`mail-${id}`, z.preprocess(migrated, planMailSchema))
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
    const stored = this.handovers.get(state.id)?.mail.letters ?? []
    return [...stored, ...(this.unwritten.get(state.id)?.letters ?? [])].map((letter) => {
      const { seat, kind, to, atRelay, pass = '' } = letter
      const { state, why } = isHere(letter) && !isToHandOver(letter, this.setup.now()) ? OUT_OF_DATE : letter
      return { seat, kind, to, state, why, atRelay, outdated: passes.includes(pass) ? undefined : true }
    })
  }

  /** Writes what has become due. That waits for the whole board, so that nobody is written to on old news. */
  review(session: Session): void {
    const { state } = session
    if (state.role !== 'organiser' || session.ended) return
    this.unwritten.delete(state.id)
    const access = state.mailAccess
    const facts = access && (state.closed || !session.atRest) && this.factsOf(session, state)
    if (!facts) return
    const { reached, tried } = session.look().situation.keeper
    const untilReminder = reminderTime(facts) - facts.now
    if (untilReminder > 0 && untilReminder < Infinity) this.later(state.id, untilReminder)
    if (state.closed || (session.isQuiet && reached)) this.write(state.id, access, facts)
    else this.hold(state.id, access, facts, tried && !reached ? MAIL_TROUBLES.unreachable : undefined)
  }

  /** Resolves when the relay has all that is due, or has been tried in vain. */
  async settled(id: string): Promise<void> {
    this.lookAt(id)
    await this.handovers.get(id)?.settled()
  }

  /** The network or the user's relay has changed. */
  hurry(): void {
    for (const handover of this.handovers.values()) handover.hurry()
  }

  /** Erases the mail of a plan that is gone, once the relay has every letter that is still worth sending. */
  tidy(id: string): void {
    const { plans, store } = this.setup
    // An engine that has closed has no plans any more, though none is deleted.
    if (this.isClosed || plans.has(id)) return
    // No board will be heard any more.
    const last = this.unwritten.get(id)
    if (last) this.write(id, last.access, last.facts)
    const unstored = this.unwritten.get(id)
    if (unstored) return this.notifyOfWaiting(id, unstored.letters)
    const handover = this.handovers.get(id)
    if (!handover) return
    const { mail, waiting } = handover
    const now = this.setup.now()
    const readings = withReading(mail.readings ?? [], now)
    const { earliest } = timeBoundsOf(readings, now)
    if (!mail.letters.some((letter) => isToHandOver(letter, earliest))) {
      handover.close()
      this.handovers.delete(id)
      return store.remove(`mail-${id}`)
    }
    this.notifyOfWaiting(id, waiting)
    this.later(id, LOOK_AGAIN_MS)
    try {
      if (readings !== mail.readings) handover.update({ ...mail, readings })
    } catch {
      // The next look takes another reading.
    }
  }

  close(): void {
    this.isClosed = true
    for (const timer of this.timers.values()) clearTimeout(timer)
    for (const handover of this.handovers.values()) handover.close()
  }

  private notifyOfWaiting(id: string, letters: StoredLetter[]): void {
    const why = letters.find((letter) => letter.why)?.why
    if (!why || this.notified.has(id)) return
    this.notified.add(id)
    this.setup.notify(`Mail about a deleted plan has not gone out yet. ${why}`)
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
    await handover.settled()
  }

  private write(id: string, access: MailAccess, facts: MailFacts): void {
    try {
      const handover = this.handoverFor(id, access)
      this.unwritten.delete(id)
      handover.update(withLettersDue(handover.mail, facts))
    } catch (error) {
      this.hold(id, access, facts, `It could not be stored. ${messageOf(error)}.`)
      this.later(id, MINUTE)
    }
  }

  private hold(id: string, access: MailAccess, facts: MailFacts, why: string | undefined): void {
    const mail = this.handovers.get(id)?.mail ?? newMail(access)
    const due = withLettersDue(mail, facts).letters.slice(mail.letters.length)
    if (due.length > 0)
      this.unwritten.set(id, { letters: due.map((letter) => ({ ...letter, why })), facts, access })
  }

  private lookAt(id: string): void {
    const session = this.setup.plans.find(id)
    if (!session) return this.tidy(id)
    this.review(session)
    this.setup.changed(id)
  }

  private later(id: string, ms: number): void {
    clearTimeout(this.timers.get(id))
    const timer = setTimeout(() => this.lookAt(id), Math.min(LOOK_AGAIN_MS, ms))
    this.timers.set(id, timer)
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
    const handover = this.handovers.get(id) ?? this.open(id, newMail(access))
    const kept = handover.mail.access
    handover.useAccess(kept.address === access.address ? kept : access)
    return handover
  }

  /** A newer setup link for the same relay has the secret that is good now. */
  private latest({ address, secret }: MailAccess): MailAccess {
    return { address, secret: this.setup.ownRelays().find((own) => own.address === address)?.mail ?? secret }
  }

  private open(id: string, mail: PlanMail): Handover {
    const { store, network, timing, now, changed } = this.setup
    const handover = new Handover(mail, {
      plan: id,
      network,
      timing,
      now,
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
}
