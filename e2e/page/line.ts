/** The line between a guest and the relay's web server, on loopback. It can be slowed down and cut. */
import { once } from 'node:events'
import { connect, createServer, type AddressInfo, type Socket } from 'node:net'

export class Line {
  port = 0
  /** Of the connections that are made from now on. They share the bandwidth, as on one phone. */
  slow?: { roundTripMs: number; bitsPerSecond: number }
  bytesDown = 0
  private isCut = false
  private readonly sockets = new Set<Socket>()
  private readonly busyUntil = { up: 0, down: 0 }
  private readonly server = createServer((guest) => this.join(guest))

  constructor(private readonly target: number) {}

  async open() {
    await once(this.server.listen(0, '127.0.0.1'), 'listening')
    this.port = (this.server.address() as AddressInfo).port
    return this
  }

  cut() {
    this.isCut = true
    for (const socket of this.sockets) socket.destroy()
  }

  mend() {
    this.isCut = false
  }

  close() {
    this.cut()
    this.server.close()
  }

  private join(guest: Socket) {
    if (this.isCut) return void guest.destroy()
    const server = connect(this.target, '127.0.0.1')
    // TCP's own handshake takes a round trip before the first byte can leave.
    const opensAt = performance.now() + (this.slow?.roundTripMs ?? 0)
    this.carry(guest, server, 'up', opensAt)
    this.carry(server, guest, 'down', opensAt)
  }

  private carry(from: Socket, to: Socket, way: 'up' | 'down', opensAt: number) {
    const { slow } = this
    let queue = Promise.resolve()
    const later = (bytes: number, act: () => void) => {
      if (!slow) return act()
      const now = performance.now()
      const sent = (this.busyUntil[way] =
        Math.max(now, this.busyUntil[way]) + (8_000 * bytes) / slow.bitsPerSecond)
      const wait = Math.max(sent, opensAt) + slow.roundTripMs / 2 - now
      const arrived = new Promise((resolve) => setTimeout(resolve, wait))
      queue = queue.then(() => arrived).then(act)
    }
    this.sockets.add(from.setNoDelay())
    from.on('error', () => undefined)
    from.on('data', (bytes) => {
      if (way === 'down') this.bytesDown += bytes.length
      later(bytes.length, () => to.write(bytes))
    })
    from.on('close', () => {
      this.sockets.delete(from)
      later(0, () => to.end())
    })
  }
}
