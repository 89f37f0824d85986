/** A network in memory whose every frame waits for the test to deliver it, lose it or change it. */
import { CIRCUIT } from '../../network/address.ts'
import { UnreachableError, type Stream, type StreamListener, type Network } from '../../network/network.ts'

export const MAIL_NODE = 'mail'
const CLOSE = Symbol('close')

export class End implements Stream {
  readonly route = 'direct'
  other!: End
  closed = false
  /** Sent from this end and not yet delivered. */
  readonly flight: (Uint8Array | typeof CLOSE)[] = []
  private listener: StreamListener | undefined

  constructor(
    readonly node: Node,
    readonly peer: string,
  ) {}

  async send(frame: Uint8Array) {
    if (this.closed || !this.node.alive) return
    const frames = this.node.wires.onSend(this, new Uint8Array(frame))
    if (this.node.alive) this.flight.push(...frames)
  }

  listen(listener: StreamListener) {
    this.listener = listener
  }

  close() {
    if (this.closed) return
    this.closed = true
    if (this.node.alive) this.flight.push(CLOSE)
    queueMicrotask(() => this.listener?.closed())
  }

  /** As when the system closes a dead process's socket. */
  reset() {
    this.flight.push(CLOSE)
  }

  get deliverable() {
    const { other, node } = this
    return (
      this.flight.length > 0 &&
      (other.closed || other.listener !== undefined) &&
      !node.wires.isCut(node.id, this.peer)
    )
  }

  deliver() {
    const frame = this.flight.shift()!
    const { other } = this
    if (frame === CLOSE) return other.close()
    this.node.wires.onReceive(other, frame)
    if (!other.closed && other.node.alive) other.listener?.frame(frame)
  }
}

export class Node implements Network {
  alive = true
  wanted: { address: string }[] = []
  /** Every address that it has been asked to dial. */
  readonly dialled: string[] = []
  handler = (stream: Stream) => stream.close()

  constructor(
    readonly id: string,
    readonly wires: Wires,
  ) {}

  async dial(peer: string, addresses: string[]) {
    const target = this.wires.nodes.get(peer)
    this.dialled.push(...addresses)
    const isCircuit = (each: string) =>
      each.endsWith(CIRCUIT) && this.wires.nodes.get(each.split('/').at(-2)!)?.alive
    const address = addresses.find((each) => target?.addresses().includes(each) || isCircuit(each))
    if (!this.alive || !target?.alive || !address || this.wires.isCut(this.id, peer))
      throw new UnreachableError(addresses.map((each) => ({ address: each, outcome: 'refused' })))
    const [near, far] = [new End(this, peer), new End(target, this.id)]
    near.other = far
    far.other = near
    this.wires.ends.push(near, far)
    target.handler(far)
    return near
  }

  dialRelay(address: string) {
    const [socket, id] = address.split('/p2p/')
    return this.dial(id, [socket])
  }

  /** A simulated trustee has a node of its own for this, and so has a relay's mail. */
  dialService = (address: string, service: string) =>
    service === 'mail'
      ? this.dial(MAIL_NODE, this.wires.nodes.get(MAIL_NODE)?.addresses() ?? [])
      : this.dialRelay(address)

  addresses = () => [`/dns4/${this.id.slice(-8).toLowerCase()}.test/tcp/1`]
  onStream = (handler) => void (this.handler = handler)
  relays = () => this.wanted.map(({ address }) => ({ address, state: 'ready' as const }))
  wake() {}
  setAdmitted() {}
  async setRelays(relays) {
    this.wanted = relays
  }
  onChange() {}
  async stop() {
    for (const end of this.wires.ends) if (end.node === this) end.close()
    this.alive = false
  }
}

export class Wires {
  readonly nodes = new Map<string, Node>()
  ends: End[] = []
  isCut: (a: string, b: string) => boolean = () => false
  /** Returns what really goes on the wire. */
  onSend = (_: End, frame: Uint8Array) => [frame]
  onReceive: (end: End, frame: Uint8Array) => void = () => {}

  node(id: string) {
    const node = new Node(id, this)
    this.nodes.set(id, node)
    return node
  }

  /** Delivers the next frame of one stream, picked by `pick`. False if nothing can move. */
  step(pick: (count: number) => number) {
    this.ends = this.ends.filter((end) => !end.closed || end.flight.length > 0)
    const ready = this.ends.filter((end) => end.deliverable)
    if (ready.length > 0) ready[pick(ready.length)].deliver()
    return ready.length > 0
  }
}
