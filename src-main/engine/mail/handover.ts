/** Brings one plan's letters to the relay, and keeps up with what becomes of them. Each is stored before it is handed over. */
import { REMEMBER_MS } from '../../../shared/api/mail.ts'
import { boardName } from '../../board/charter.ts'
import {
  askAboutMail,
  IDS_AT_ONCE,
  LETTERS_AT_ONCE,
  MAIL_TROUBLES,
  type Fate,
  type MailAccess,
} from '../../network/mail.ts'
import type { Network } from '../../network/network.ts'
import { same } from '../../session/records/digest.ts'
import { Retry } from '../../session/shell/retry.ts'
import type { Timing } from '../../session/rules/timing.ts'
import { forRelay } from './for-relay.ts'
import { isHere, isQueued, isToHandOver, type PlanMail, type StoredLetter } from './stored.ts'

export interface HandoverSetup {
  plan: string
  network: Network
  timing: Timing
  now(): number
  /** The same relay, with the secret that is good now. */
  latest(access: MailAccess): MailAccess
  /** Returns once it is on disk, or throws. */
  save(mail: PlanMail): void
  changed(): void
}

function withFate(letter: StoredLetter, fate: Fate | undefined, now: number): StoredLetter {
  if (!fate) return letter
  const { state, why } = fate
  // The relay took it so long ago that it has sent it and forgotten.
  if (state === 'not-taken' && letter.atRelay && now - letter.at > REMEMBER_MS)
    return withFate(letter, { state: 'sent' }, now)
  if (state === 'not-taken') return { ...letter, why, atRelay: false }
  return { ...letter, state, why, atRelay: true, content: state === 'sent' ? undefined : letter.content }
}

export class Handover {
  private readonly retry: Retry
  private exchange: Promise<void> = Promise.resolve()
  private isClosed = false

  constructor(
    public mail: PlanMail,
    private readonly setup: HandoverSetup,
  ) {
    this.retry = new Retry(
      setup.timing,
      () => this.settled(),
      () => this.follow(),
    )
    this.follow()
  }

  /** The letters that depend on this app. */
  get waiting(): StoredLetter[] {
    return this.mail.letters.filter((letter) => isToHandOver(letter, this.setup.now()))
  }

  update(mail: PlanMail): void {
    if (mail === this.mail || this.isClosed) return
    const isNews = mail.letters.length > this.mail.letters.length || !same(mail.access, this.mail.access)
    this.setup.save(mail)
    this.mail = mail
    if (isNews) this.hurry()
    else this.follow()
    this.setup.changed()
  }

  useAccess(known: MailAccess): void {
    const access = this.setup.latest(known)
    if (!same(access, this.mail.access)) this.update({ ...this.mail, access })
  }

  /** Resolves when the relay has all the letters that are stored by now, or has been tried in vain. */
  settled(): Promise<void> {
    return (this.exchange = this.exchange.then(() => this.handOver()).catch(() => undefined))
  }

  hurry(): void {
    this.follow()
    this.retry.hurry()
  }

  close(): void {
    this.isClosed = true
    this.follow()
  }

  private get handed(): StoredLetter[] {
    return this.mail.letters.filter((letter) => isQueued(letter) && letter.atRelay)
  }

  private get hasWork(): boolean {
    return !this.isClosed && this.waiting.length + this.handed.length > 0
  }

  private follow(): void {
    this.retry.want(this.hasWork ? {} : undefined)
  }

  /** The first request only asks, since a calendar invitation must name the address that the relay sends from. */
  private async handOver(): Promise<void> {
    if (!this.hasWork) return
    this.useAccess(this.mail.access)
    const from = await this.ask({ ask: this.handed.slice(0, IDS_AT_ONCE).map(({ id }) => id) })
    const { waiting } = this
    for (let at = 0; from !== undefined && at < waiting.length; at += LETTERS_AT_ONCE) {
      const letters = waiting
        .slice(at, at + LETTERS_AT_ONCE)
        .flatMap((letter) => (letter.content ? forRelay(letter, letter.content, from) : []))
      if ((await this.ask({ letters })) === undefined) return
    }
  }

  /** Resolves to the relay's own mail address, unless it could not be asked. */
  private async ask(request: Omit<Parameters<typeof askAboutMail>[2], 'plan'>): Promise<string | undefined> {
    const { network, plan, now } = this.setup
    const reply = await askAboutMail(network, this.mail.access, { plan: boardName(plan), ...request })
    const letters = this.mail.letters.map((letter) => {
      if (reply.state === 'ready') return withFate(letter, reply.fates[letter.id], now())
      return isHere(letter) ? { ...letter, why: MAIL_TROUBLES[reply.state] } : letter
    })
    if (!same(letters, this.mail.letters)) this.update({ ...this.mail, letters })
    return reply.state === 'ready' ? reply.from : undefined
  }
}
