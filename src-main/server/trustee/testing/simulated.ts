/** The real trustee on simulated wires, with a disk in memory that a test can wipe or roll back. */
import { createHash } from 'node:crypto'
import { signerOfIdentity } from '../../../board/signing.ts'
import type { Node } from '../../../engine/testing/wires.ts'
import type { World } from '../../../engine/testing/world.ts'
import { peerOfPublicKey } from '../../../network/identity.ts'
import { answerForTrustee } from '../../relay/trustee-desk.ts'
import { fromOutside } from '../../../session/outside-names.ts'
import type { SessionState } from '../../../session/model/state.ts'
import { TIMING } from '../../../session/rules/timing.ts'
import { memoryStore } from '../../../store/store.ts'
import { Trustee } from '../trustee.ts'

const hash = (text: string) => createHash('sha256').update(text).digest()

export class SimulatedTrustee {
  readonly identity: Buffer
  readonly peer: string
  /** The address of its relay, which has no token. */
  readonly link: string
  /** By plan, each document as JSON. */
  folders = new Map<string, Map<string, string>>()
  readonly log: string[] = []
  isShortOfMemory = false
  isDiskFailing = false
  node!: Node
  trustee!: Trustee
  private readonly desk: Node

  constructor(
    readonly id: string,
    private readonly world: World,
    private readonly maxPlans = 100,
  ) {
    this.identity = Buffer.concat([Buffer.alloc(4), hash(`${world.seed} trustee ${id}`)])
    this.peer = signerOfIdentity(this.identity).id
    this.desk = world.wires.node(peerOfPublicKey(hash(`relay of ${id}`)))
    this.link = `${this.desk.addresses()[0]}/p2p/${this.desk.id}`
    this.start()
  }

  get online() {
    return this.node.alive
  }

  get states(): SessionState[] {
    return [...this.folders].flatMap(([id, folder]) =>
      folder.has(`plan-${id}`) ? (fromOutside(JSON.parse(folder.get(`plan-${id}`)!)) as SessionState) : [],
    )
  }

  /** How many of its plans are open. */
  get open() {
    return [...this.trustee['plans'].values()].filter(({ session }) => session).length
  }

  start() {
    const { world, identity } = this
    const node = (this.node = world.wires.node(this.peer))
    const disk = {
      ids: () => [...this.folders.keys()],
      storeOf: (id: string) => this.storeOf(id, node),
      erase: (id: string) => void (node.alive && this.folders.delete(id)),
      isFull: () => false,
    }
    const trustee = (this.trustee = new Trustee({
      identity,
      network: node,
      disk,
      timing: TIMING,
      maxPlans: this.maxPlans,
      now: () => Date.now(),
      mayUse: async () => true,
      isShortOfMemory: () => this.isShortOfMemory,
      warn: (message) => this.log.push(message),
    }))
    const desk = {
      identity: { name: this.id, peer: this.peer },
      state: () => trustee.state(),
      entrust: (request) => trustee.entrust(request),
    }
    this.desk.alive = true
    this.desk.onStream((stream) => answerForTrustee(stream, stream.peer, desk, () => true))
  }

  /** From this instant it writes and says nothing, and some of what it sent last is lost. */
  kill() {
    const { node, desk, trustee, world } = this
    node.alive = desk.alive = false
    for (const end of world.wires.ends.filter((each) => each.node === node || each.node === desk)) {
      end.flight.length = world.pick(end.flight.length + 1)
      end.reset()
    }
    queueMicrotask(() => trustee.close())
  }

  backup() {
    return new Map([...this.folders].map(([id, folder]) => [id, new Map(folder)]))
  }

  /** Starts again with these folders, and by default with none. */
  async restart(folders = new Map<string, Map<string, string>>()) {
    if (this.online) this.kill()
    await this.world.pass(100)
    this.folders = folders
    this.start()
    await this.world.pass(100)
  }

  private storeOf(id: string, node: Node) {
    const { world } = this
    const folder = this.folders.get(id) ?? new Map<string, string>()
    if (node.alive) this.folders.set(id, folder)
    return {
      ...memoryStore(),
      durable: true,
      names: () => [...folder.keys()],
      read: (name, schema) => (folder.has(name) ? schema.parse(JSON.parse(folder.get(name)!)) : undefined),
      remove: (name) => void (node.alive && folder.delete(name)),
      write: (name, data) => {
        if (this.isDiskFailing) throw new Error('the disk has failed')
        if (node.alive) world.onSave(this as never, name, data, 'before')
        if (node.alive) folder.set(name, JSON.stringify(data))
        if (node.alive) world.onSave(this as never, name, data, 'after')
      },
    }
  }
}
