/** The mail that a relay has taken. It goes out a letter at a time, and each reader's in the order that it came. */
import { sha256 } from '#platform/crypto'
import { REMEMBER_MS } from '../../../../shared/api/mail.ts'
import { DAY, MINUTE } from '../../../../shared/time/time.ts'
import type { Fate, Letter } from '../../../network/mail.ts'
import { ServerClock } from '../../clock.ts'
import { capReached, CAPS, recipientOf, type Caps } from './caps.ts'
import type { Delivery, MailServer } from './smtp.ts'
import { Spool, type Spooled } from './spool.ts'

export interface MailOptions {
  folder: string
  /** What a setup link carries to let its holder send. It has nothing to do with the token. */
  secret: string
  server: MailServer
  caps?: Partial<Caps>
}

/** RFC 5321, 4.5.4.1. Some servers put off a mistyped domain for ever. */
const GIVE_UP_MS = 5 * DAY
const PAUSE = { firstMs: 1_000, mostMs: 5 * MINUTE }

const CANNOT_WRITE = 'The relay cannot write to its disk.'

/** Why something is not tried again yet. Each pause is a half longer than the last, and none depends on the clock. */
interface Pause {
  why: string
  ms: number
  /** Of the pauses before this one. */
  waitedMs: number
  isOver: boolean
}

const spoolKey = (plan: string, id: string): string =>
  sha256(`tacit/3 letter ${plan} ${id}`).toString('hex', 0, 16)

export class MailQueue {
  private readonly spool: Spool
  private readonly clock: ServerClock
  private down: Pause | undefined
  /** By recipient. */
  private readonly deferred = new Map<string, Pause>()
  /** By recipient: the number of the mail server's last failure on their letter. That letter may be the cause, so others go first. */
  private readonly lastFailure = new Map<string, number>()
  private failures = 0
  /** What counts toward the caps. */
  private today: Spooled[]
  private sending: Promise<void> | undefined
  private readonly sweeper = setInterval(() => this.sweep(), DAY).unref()
  private flusher: NodeJS.Timeout | undefined
  private isStopped = false

  constructor(
    readonly options: MailOptions,
    now: () => number,
    private readonly warn: (message: string) => void,
  ) {
    this.spool = new Spool(options.folder, warn)
    this.clock = new ServerClock(options.folder, now)
    this.today = [...this.spool.entries.values()]
    this.sweep()
    this.wake()
  }

  get state(): 'ready' | 'failing' {
    return this.down || !this.canWrite() ? 'failing' : 'ready'
  }

  /** Why no mail can be sent now, if none can. It tries the mail server. */
  async test(): Promise<string | undefined> {
    return this.canWrite() ? this.options.server.test() : CANNOT_WRITE
  }

  /** Once this says `queued`, the letter is on disk. */
  take(plan: string, letter: Letter): Fate {
    const key = spoolKey(plan, letter.id)
    if (this.spool.entries.has(key)) return this.fateOf(plan, letter.id)
    const head = { plan, recipient: recipientOf(letter.to), at: this.clock.now() }
    this.today = this.today.filter(({ at }) => Math.abs(head.at - at) < DAY)
    const taken = { today: this.today, queued: this.spool.queued.size }
    const why = capReached({ ...CAPS, ...this.options.caps }, taken, head)
    if (why) {
      this.warn('A cap on mail is reached, and letters must wait')
      return { state: 'not-taken', why }
    }
    try {
      this.today.push(this.spool.add(key, { ...head, state: 'queued', letter }))
    } catch {
      this.warn('A letter could not be written to the disk')
      return { state: 'not-taken', why: CANNOT_WRITE }
    }
    this.wake()
    return this.fateOf(plan, letter.id)
  }

  fateOf(plan: string, id: string): Fate {
    const { state = 'not-taken', why, recipient = '' } = this.spool.entries.get(spoolKey(plan, id)) ?? {}
    return { state, why: state === 'queued' ? (this.down ?? this.deferred.get(recipient))?.why : why }
  }

  /** Waits for the letter that is going out, so that the next start does not send it again. */
  async stop(): Promise<void> {
    this.isStopped = true
    clearInterval(this.sweeper)
    await this.sending
    clearTimeout(this.flusher)
  }

  private canWrite(): boolean {
    return this.spool.probe.state() === 'ready'
  }

  private sweep(): void {
    this.spool.forgetAfter(REMEMBER_MS, this.clock.read())
    this.flush()
  }

  private flush(): void {
    clearTimeout(this.flusher)
    if (this.spool.flush()) return
    this.warn('A letter’s outcome could not be written to the disk yet')
    this.flusher = setTimeout(() => this.flush(), MINUTE).unref()
  }

  /** Sends the first letter that may go now. */
  private wake(): void {
    if (this.sending || this.isStopped || this.down?.isOver === false) return
    const lastFailure = ({ recipient }: Spooled): number => this.lastFailure.get(recipient) ?? 0
    const [key, spooled] =
      [...this.spool.queued]
        .sort(([, a], [, b]) => lastFailure(a) - lastFailure(b))
        .find(([, { letter, recipient }]) => letter && this.deferred.get(recipient)?.isOver !== false) ?? []
    if (!key || !spooled?.letter) return
    this.sending = this.options.server.deliver(spooled.letter, key, new Date(spooled.at)).then((delivery) => {
      this.note(key, spooled, delivery)
      this.sending = undefined
      this.wake()
    })
  }

  private pauseAfter(last: Pause | undefined, why: string): Pause {
    const ms = last ? Math.min(PAUSE.mostMs, 1.5 * last.ms) : PAUSE.firstMs
    const pause = { why, ms, waitedMs: last ? last.waitedMs + last.ms : 0, isOver: false }
    setTimeout(() => {
      pause.isOver = true
      this.wake()
    }, ms).unref()
    return pause
  }

  private note(key: string, spooled: Spooled, delivery: Delivery): void {
    const { recipient } = spooled
    if (delivery.state === 'down') {
      this.lastFailure.set(recipient, ++this.failures)
      this.down = this.pauseAfter(this.down, delivery.why)
      return this.warn(delivery.why.replace(/\.$/, ''))
    }
    this.down = undefined
    this.lastFailure.delete(recipient)
    const last = this.deferred.get(recipient)
    if (delivery.state === 'deferred' && (last?.waitedMs ?? 0) < GIVE_UP_MS)
      return void this.deferred.set(recipient, this.pauseAfter(last, delivery.why))
    this.deferred.delete(recipient)
    const outcome = delivery.state === 'sent' ? delivery : { state: 'refused' as const, why: delivery.why }
    this.spool.finish(key, { ...spooled, ...outcome, doneAt: this.clock.read().latest })
    this.flush()
  }
}
