/** Multicast DNS packets to and from the neighbours, on each IPv4 interface, as interfaces come and go. */
import { BlockList } from 'node:net'
import { networkInterfaces } from 'node:os'
import type { Answer } from 'dns-packet'
import makeMdns, { type MulticastDNS } from 'multicast-dns'

const INTERFACES_MS = 5_000

/** Hears this app's own packets too. */
export interface LanListener {
  /** There is one more interface to send on. */
  joined(): void
  asked(names: string[]): void
  heard(records: Answer[], source: string): void
}

export interface Lan {
  /** Asks on each interface who offers a service. */
  ask(service: string): void
  /** One packet on each interface for whose IP address there are records. A failed send is a lost packet. */
  send(recordsFor: (ip: string) => Answer[]): Promise<void>
  close(): Promise<void>
}

export class MulticastLan implements Lan {
  /** By the interface's IP address, because a socket sends on only one. */
  private readonly sockets = new Map<string, MulticastDNS>()
  /** Until it has joined its interface, a socket would send on the default one. */
  private readonly joined = new Map<string, MulticastDNS>()
  private readonly following = setInterval(() => this.followInterfaces(), INTERFACES_MS)
  /** A packet from beyond these was not multicast by a neighbour (RFC 6762, 11). */
  private subnets = new BlockList()

  constructor(private readonly listener: LanListener) {
    this.followInterfaces()
  }

  ask(service: string): void {
    for (const socket of this.joined.values()) socket.query(service, 'PTR')
  }

  async send(recordsFor: (ip: string) => Answer[]): Promise<void> {
    const sending = [...this.joined].map(async ([ip, socket]) => {
      const answers = recordsFor(ip)
      if (answers.length > 0) await new Promise((resolve) => socket.respond({ answers }, resolve))
    })
    await Promise.all(sending)
  }

  async close(): Promise<void> {
    clearInterval(this.following)
    await Promise.all([...this.sockets].map(([ip, socket]) => this.leave(ip, socket)))
  }

  private followInterfaces(): void {
    const interfaces = localInterfaces()
    this.subnets = new BlockList()
    for (const [ip, prefix] of interfaces) this.subnets.addSubnet(ip, prefix)
    for (const [ip, socket] of this.sockets) if (!interfaces.has(ip)) void this.leave(ip, socket)
    for (const ip of interfaces.keys()) if (!this.sockets.has(ip)) this.join(ip)
  }

  private join(ip: string): void {
    // Bound to the interface's own address, a socket would hear no multicast on Linux and macOS.
    const socket = makeMdns({ interface: ip, bind: '0.0.0.0' })
    this.sockets.set(ip, socket)
    // No multicast here, or the port is taken. The next look at the interfaces tries again.
    socket.on('error', () => void this.leave(ip, socket))
    socket.on('query', ({ questions }, { address }) => {
      if (this.subnets.check(address)) this.listener.asked(questions.map(({ name }) => name))
    })
    socket.on('response', ({ answers, additionals }, { address }) => {
      if (this.subnets.check(address)) this.listener.heard([...answers, ...additionals], address)
    })
    socket.once('networkInterface', () => {
      this.joined.set(ip, socket)
      this.listener.joined()
    })
  }

  private async leave(ip: string, socket: MulticastDNS): Promise<void> {
    if (this.sockets.get(ip) !== socket) return
    this.sockets.delete(ip)
    this.joined.delete(ip)
    await new Promise<void>((resolve) => socket.destroy(resolve))
  }
}

/** The length of each IP address's prefix. */
function localInterfaces(): Map<string, number> {
  try {
    const all = Object.values(networkInterfaces()).flatMap((addresses) => addresses ?? [])
    return new Map(
      all.flatMap(({ family, address, cidr }) =>
        family === 'IPv4' && cidr ? [[address, Number(cidr.split('/')[1])]] : [],
      ),
    )
  } catch {
    // Some sandboxes refuse to list interfaces.
    return new Map()
  }
}
