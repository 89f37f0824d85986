/**
 * Plans on the local network, by multicast DNS over IPv4. A peer that only browses sends one question, the same
 * for everyone, when it meets a network. After that it only listens, since announcements are repeated.
 */
import { networkInterfaces } from 'node:os'
import { BlockList } from 'node:net'
import type { RemoteInfo } from 'node:dgram'
import makeMdns, { type MulticastDNS, type QueryPacket, type ResponsePacket } from 'multicast-dns'
import { fromRecords, SERVICE, toRecords, TTL_SECONDS } from './announcement.ts'
import type { Announcement, Discovery, Network, Sighting } from './network.ts'
import { Sightings } from './sightings.ts'

const TICK_MS = 1_000
/** Multicast on Wi-Fi is lossy: a sighting outlives five lost announcements. */
const TICKS_PER_ANNOUNCEMENT = 5

export function startDiscovery(network: Network): Discovery {
  return new MulticastDiscovery(network)
}

class MulticastDiscovery implements Discovery {
  /** One socket for each interface address, because a socket sends on only one. */
  private readonly sockets = new Map<string, MulticastDNS>()
  private readonly joined = new WeakSet<MulticastDNS>()
  private readonly seen = new Sightings()
  private readonly timer = setInterval(() => this.tick(), TICK_MS)
  private subnets = new BlockList()
  private announcements: Announcement[] = []
  private listed: Sighting[] = []
  private changeHandler: (() => void) | undefined
  private ticks = 0
  /** At most one answer goes out in a tick, however many ask (RFC 6762, section 6). */
  private answer: 'free' | 'spent' | 'owed' = 'free'
  private stopped = false

  constructor(private readonly network: Network) {
    this.followInterfaces()
  }

  announce(announcements: Announcement[]): void {
    if (this.stopped || JSON.stringify(announcements) === JSON.stringify(this.announcements)) return
    const withdrawn = this.announcements.filter((old) => !announcements.some(({ plan }) => plan === old.plan))
    this.announcements = [...announcements]
    void this.send(withdrawn, 0)
    void this.send(announcements, TTL_SECONDS)
  }

  sightings(): Sighting[] {
    return this.listed
  }

  onChange(handler: () => void): void {
    this.changeHandler = handler
  }

  async stop(): Promise<void> {
    this.stopped = true
    clearInterval(this.timer)
    await this.send(this.announcements.splice(0), 0)
    await Promise.all([...this.sockets.keys()].map((host) => this.close(host)))
  }

  private tick(): void {
    const due = ++this.ticks % TICKS_PER_ANNOUNCEMENT === 0
    if (due) this.followInterfaces()
    const sending = due || this.answer === 'owed'
    this.answer = sending ? 'spent' : 'free'
    if (sending) void this.send(this.announcements, TTL_SECONDS)
    this.relist()
  }

  private followInterfaces(): void {
    const interfaces = localInterfaces()
    this.subnets = new BlockList()
    for (const { host, prefix } of interfaces) this.subnets.addSubnet(host, prefix)
    for (const host of this.sockets.keys())
      if (!interfaces.some((each) => each.host === host)) void this.close(host)
    for (const { host } of interfaces) if (!this.sockets.has(host)) this.open(host)
  }

  private open(host: string): void {
    // Bound to the interface's own address, a socket would hear no multicast on Linux and macOS.
    const socket = makeMdns({ interface: host, bind: '0.0.0.0' })
    this.sockets.set(host, socket)
    // No multicast here, or the port is taken. The next look at the interfaces tries again.
    socket.on('error', () => void (this.sockets.get(host) === socket && this.close(host)))
    socket.on('query', (packet, from) => this.isNeighbour(from) && this.onQuery(packet))
    socket.on('response', (packet, from) => this.isNeighbour(from) && this.onResponse(packet, from.address))
    // Until it has joined its interface, a socket would send on the default one.
    socket.once('networkInterface', () => {
      this.joined.add(socket)
      socket.query(SERVICE, 'PTR')
      void this.send(this.announcements, TTL_SECONDS)
    })
  }

  private close(host: string): Promise<void> {
    const socket = this.sockets.get(host)
    this.sockets.delete(host)
    return new Promise((resolve) => (socket ? socket.destroy(resolve) : resolve()))
  }

  /** A packet from beyond our own networks was not multicast by a neighbour (RFC 6762, section 11). */
  private isNeighbour({ address }: RemoteInfo): boolean {
    return !this.stopped && this.subnets.check(address)
  }

  private onQuery({ questions }: QueryPacket): void {
    if (!questions.some(({ name }) => name.toLowerCase() === SERVICE)) return
    if (this.answer === 'free') void this.send(this.announcements, TTL_SECONDS)
    this.answer = this.answer === 'free' ? 'spent' : 'owed'
  }

  private onResponse({ answers, additionals }: ResponsePacket, source: string): void {
    const heard = fromRecords([...answers, ...additionals], source)
    for (const { sighting, ttl } of heard)
      if (sighting.peer !== this.network.id) this.seen.note(source, sighting, performance.now() + 1000 * ttl)
    if (heard.length > 0) this.relist()
  }

  private relist(): void {
    this.seen.expire(performance.now())
    const listed = this.seen.list()
    if (JSON.stringify(listed) === JSON.stringify(this.listed)) return
    this.listed = listed
    this.changeHandler?.()
  }

  /** One packet for each plan, on each interface where this peer listens. A failed send is a lost packet. */
  private async send(announcements: Announcement[], ttl: number): Promise<void> {
    const sending = announcements.flatMap((announcement) =>
      [...this.sockets].map(([host, socket]) => {
        const answers = toRecords(announcement, this.network.id, host, this.network.addresses(), ttl)
        if (answers.length === 0 || !this.joined.has(socket)) return undefined
        return new Promise((resolve) => socket.respond({ answers }, resolve))
      }),
    )
    await Promise.all(sending)
  }
}

function localInterfaces(): { host: string; prefix: number }[] {
  try {
    const all = Object.values(networkInterfaces()).flatMap((addresses) => addresses ?? [])
    return all.flatMap(({ family, address, cidr }) =>
      family === 'IPv4' && cidr ? { host: address, prefix: Number(cidr.split('/')[1]) } : [],
    )
  } catch {
    // Some sandboxes refuse to list interfaces.
    return []
  }
}
