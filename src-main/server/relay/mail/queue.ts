/** The mail that a relay has taken. It goes out a letter at a time, and each reader's in the order that it came. */
import { sha256 } from '#platform/crypto'
import { DAY, MINUTE } from '../../../../shared/time/time.ts'
import type { Fate, Letter } from '../../../network/mail.ts'
import { capReached, CAPS, recipientOf, type Caps } from './caps.ts'
import type { Delivery, MailServer } from './smtp.ts'
import { Spool, type Spooled } from './spool.ts'

export interface MailOptions {
  folder: string
  /** What a setup link carries to let its holder send. It has nothing to do with the token, which 1.0's invitations held. */
  secret: string
  server: MailServer
  caps?: Partial<Caps>
}

/** For this long a repeat is known for one. */
const REMEMBER_MS = 90 * DAY
/** RFC 5321, 4.5.4.1. Some servers put off a mistyped domain for ever. */
const GIVE_UP_MS = 5 * DAY
const PAUSE = { firstMs: 1_000, mostMs: 5 * MINUTE }

/** Why something is not tried again before `until`. Each pause is a half longer than the last. */
interface Pause {
  why: string
  ms: number
  until: number
  /** When the first of these pauses began. */
  since: number
}

function pauseAfter(last: Pause | undefined, why: string): Pause {
  const ms = last ? Math.min(PAUSE.mostMs, 1.5 * last.ms) : PAUSE.firstMs
  return { why, ms, until: Date.now() + ms, since: last?.since ?? Date.now() }
}

const keyOf = (plan: string, id: string): string =>
  sha256(`tacit/3 letter ${plan} ${id}`).toString('hex', 0, 16)

export class MailQueue {
  private readonly spool: Spool
  private down: Pause | undefined
  /** By recipient. */
  private readonly deferred = new Map<string, Pause>()
  /** By recipient: when the mail server last failed on their letter. That letter may be the cause, so others go first. */
  private readonly failedAt = new Map<string, number>()
  /** What counts toward the caps. */
  private today: Spooled[]
  private sending: Promise<void> | undefined
  private timer: NodeJS.Timeout | undefined
  private isStopped = false

  constructor(
    readonly options: MailOptions,
    private readonly now: () => number,
    private readonly warn: (message: string) => void,
  ) {
    this.spool = new Spool(options.folder, warn)
    this.today = [...this.spool.entries.values()].filter(({ at }) => at > now() - DAY)
    this.wake()
  }

  get state(): 'ready' | 'failing' {
    return this.down ? 'failing' : 'ready'
  }

  /** Once this says `queued`, the letter is on disk. */
  take(plan: string, letter: Letter): Fate {
    const key = keyOf(plan, letter.id)
    if (this.spool.entries.has(key)) return this.fateOf(plan, letter.id)
    const head = { plan, recipient: recipientOf(letter.to), at: this.now() }
    this.today = this.today.filter(({ at }) => at > head.at - DAY)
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
      return { state: 'not-taken', why: 'The relay cannot write to its disk.' }
    }
    this.wake()
    return this.fateOf(plan, letter.id)
  }

  fateOf(plan: string, id: string): Fate {
    const { state = 'not-taken', why, recipient = '' } = this.spool.entries.get(keyOf(plan, id)) ?? {}
    return { state, why: state === 'queued' ? (this.down ?? this.deferred.get(recipient))?.why : why }
  }

  /** Waits for the letter that is going out, so that the next start does not send it again. */
  async stop(): Promise<void> {
    this.isStopped = true
    clearTimeout(this.timer)
    await this.sending
  }

  /** Sends the first letter that may go now, or else sleeps until one may. */
  private wake(): void {
    if (this.sending || this.isStopped) return
    clearTimeout(this.timer)
    this.spool.forgetDoneBefore(this.now() - REMEMBER_MS)
    let soonest = DAY
    const failedAt = ({ recipient }: Spooled): number => this.failedAt.get(recipient) ?? 0
    for (const [key, spooled] of [...this.spool.queued].sort(([, a], [, b]) => failedAt(a) - failedAt(b))) {
      if (!spooled.letter) continue
      const ms =
        Math.max(this.down?.until ?? 0, this.deferred.get(spooled.recipient)?.until ?? 0) - Date.now()
      soonest = Math.min(soonest, ms)
      if (ms > 0) continue
      this.sending = this.options.server
        .deliver(spooled.letter, key, new Date(spooled.at))
        .then((delivery) => {
          this.note(key, spooled, delivery)
          this.sending = undefined
          this.wake()
        })
      return
    }
    this.timer = setTimeout(() => this.wake(), soonest).unref()
  }

  private note(key: string, spooled: Spooled, delivery: Delivery): void {
    const { recipient } = spooled
    if (delivery.state === 'down') {
      this.failedAt.set(recipient, Date.now())
      this.down = pauseAfter(this.down, delivery.why)
      return this.warn(delivery.why.replace(/\.$/, ''))
    }
    this.down = undefined
    this.failedAt.delete(recipient)
    if (delivery.state === 'deferred') {
      const pause = pauseAfter(this.deferred.get(recipient), delivery.why)
      if (Date.now() - pause.since < GIVE_UP_MS) return void this.deferred.set(recipient, pause)
    }
    this.deferred.delete(recipient)
    try {
      this.spool.finish(
        key,
        spooled,
        delivery.state === 'sent' ? delivery : { state: 'refused', why: delivery.why },
      )
    } catch {
      this.warn('A letter’s outcome could not be written to the disk, so a restart may send it again')
    }
  }
}
