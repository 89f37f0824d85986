/**
 * Plans on the local network, by multicast DNS over IPv4 (RFC 6762). A plan is announced three times and after
 * that only when asked for. A peer that only browses sends nothing but one question, the same for everyone: when
 * it meets a network, at doubling intervals, and before a plan that it has seen would expire.
 *
 * multicast-dns carries the packets, and no library above it would do. bonjour-service tells each network the
 * computer's addresses on all the others, a VPN's too. It also ends the process if port 5353 is taken, cuts a title at
 * a line break, answers every question of a flood, and lists all that it hears, for eight hours. dnssd cannot send
 * without a multicast route. ciao does not browse, and passes over loopback and interfaces with names like eth0@if2.
 */
import type { Answer } from 'dns-packet'
import type { Announcement, Discovery, Network, Sighting } from '../network.ts'
import { fromRecords, SERVICE, toRecords, TTL_SECONDS } from './announcement.ts'
import { Doubling } from './doubling.ts'
import { type Lan, type LanListener, MulticastLan } from './lan.ts'
import { Sightings } from './sightings.ts'

/** Section 8.3 allows two to eight. */
const ANNOUNCEMENTS = 3
/** At most one answer goes out in this time, however many ask (section 6). */
const ANSWER_MS = 1_000
/** A sighting is asked after in the last fifth of its life, up to four times (section 5.2). */
const REFRESH = { fromMs: 200 * TTL_SECONDS, everyMs: 50 * TTL_SECONDS }

type OpenLan = (listener: LanListener) => Lan

export function startDiscovery(
  network: Network,
  openLan: OpenLan = (listener) => new MulticastLan(listener),
): Discovery {
  return new MulticastDiscovery(network, openLan)
}

class MulticastDiscovery implements Discovery {
  private readonly lan: Lan
  private readonly seen = new Sightings()
  private readonly announcing = new Doubling(() => this.answer(), ANNOUNCEMENTS)
  private readonly asking = new Doubling(() => this.lan.ask(SERVICE))
  private refreshing: NodeJS.Timeout | undefined
  private answering: NodeJS.Timeout | undefined
  private answerOwed = false
  private announcements: Announcement[] = []
  private listed: Sighting[] = []
  private changeHandler: (() => void) | undefined
  private stopped = false

  constructor(
    private readonly network: Network,
    openLan: OpenLan,
  ) {
    this.lan = openLan({
      joined: () => this.onJoined(),
      asked: (names) => this.onAsked(names),
      heard: (records, source) => this.onHeard(records, source),
    })
  }

  announce(announcements: Announcement[]): void {
    if (this.stopped || JSON.stringify(announcements) === JSON.stringify(this.announcements)) return
    const withdrawn = this.announcements.filter((old) => !announcements.some(({ plan }) => plan === old.plan))
    this.announcements = [...announcements]
    void this.send(withdrawn, 0)
    this.announcing.start()
  }

  sightings(): Sighting[] {
    return this.listed
  }

  onChange(handler: () => void): void {
    this.changeHandler = handler
  }

  async stop(): Promise<void> {
    this.stopped = true
    for (const timer of [this.refreshing, this.answering]) clearTimeout(timer)
    for (const series of [this.announcing, this.asking]) series.stop()
    await this.send(this.announcements.splice(0), 0)
    await this.lan.close()
  }

  private onJoined(): void {
    if (this.stopped) return
    this.asking.start()
    this.announcing.start()
  }

  private onAsked(names: string[]): void {
    if (!this.stopped && names.some((name) => name.toLowerCase() === SERVICE)) this.answer()
  }

  private answer(): void {
    this.answerOwed = this.answering !== undefined
    if (this.answerOwed || this.announcements.length === 0) return
    void this.send(this.announcements, TTL_SECONDS)
    this.answering = setTimeout(() => {
      this.answering = undefined
      if (this.answerOwed) this.answer()
    }, ANSWER_MS)
  }

  private onHeard(records: Answer[], source: string): void {
    if (this.stopped) return
    const heard = fromRecords(records, source)
    for (const { sighting, ttl } of heard)
      if (sighting.peer !== this.network.id) this.seen.note(source, sighting, performance.now() + 1000 * ttl)
    if (heard.length > 0) this.relist()
  }

  private relist(): void {
    this.seen.expire(performance.now())
    clearTimeout(this.refreshing)
    const leftMs = this.seen.firstExpiry() - performance.now()
    if (leftMs < Infinity)
      this.refreshing = setTimeout(() => this.refresh(), Math.max(leftMs - REFRESH.fromMs, REFRESH.everyMs))
    const listed = this.seen.list()
    if (JSON.stringify(listed) === JSON.stringify(this.listed)) return
    this.listed = listed
    this.changeHandler?.()
  }

  private refresh(): void {
    if (this.seen.firstExpiry() > performance.now()) this.lan.ask(SERVICE)
    this.relist()
  }

  /** One packet for each plan, on each interface where this peer listens. */
  private async send(announcements: Announcement[], ttl: number): Promise<void> {
    const { network } = this
    await Promise.all(
      announcements.map((each) =>
        this.lan.send((ip) => toRecords(each, network.id, ip, network.addresses(), ttl)),
      ),
    )
  }
}
