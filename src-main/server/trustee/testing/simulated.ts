/** The real trustee on simulated wires, with its real disk, which a test can wipe or roll back. */
import { createHash } from 'node:crypto'
import { cpSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import * as z from 'zod'
import { signerOfIdentity } from '../../../board/signing.ts'
import type { Node } from '../../../engine/testing/wires.ts'
import type { World } from '../../../engine/testing/world.ts'
import { peerOfPublicKey } from '../../../network/identity.ts'
import type { SessionState } from '../../../session/model/state.ts'
import { TIMING } from '../../../session/rules/timing.ts'
import { ServerClock } from '../../clock.ts'
import { answerForTrustee } from '../../relay/trustee-desk.ts'
import { TrusteeDisk } from '../disk.ts'
import { Trustee } from '../trustee.ts'

const hash = (text: string) => createHash('sha256').update(text).digest()

export class SimulatedTrustee {
  readonly identity: Buffer
  readonly peer: string
  /** The address of its relay, which has no token. */
  readonly link: string
  readonly folder: string
  readonly log: string[] = []
  isShortOfMemory = false
  /** How far its clock is ahead. */
  skew = 0
  disk!: TrusteeDisk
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
    this.folder = world.disk.newFolder()
    this.start()
  }

  get online() {
    return this.node.alive
  }

  get states(): SessionState[] {
    const stored = this.disk
      .ids()
      .flatMap((id) => this.disk.storeOf(id).read(`plan-${id}`, z.unknown()) ?? [])
    return stored as SessionState[]
  }

  /** How many of its plans are open. */
  get open() {
    return [...this.trustee['plans'].values()].filter(({ session }) => session).length
  }

  start() {
    const { world, identity } = this
    const node = (this.node = world.wires.node(this.peer))
    this.disk = new TrusteeDisk(this.folder, identity, 1e9)
    const trustee = (this.trustee = new Trustee({
      identity,
      network: node,
      disk: this.diskOf(node),
      timing: TIMING,
      maxPlans: this.maxPlans,
      clock: new ServerClock(this.folder, () => Date.now() + this.skew),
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

  /** A copy of its plans without the stamp, so that it cannot tell when they are put back. */
  backup() {
    const copy = this.world.disk.newFolder()
    for (const id of this.disk.ids()) cpSync(join(this.folder, id), join(copy, id), { recursive: true })
    return copy
  }

  /** Starts again, after `meanwhile`. */
  async restart(meanwhile = () => {}) {
    if (this.online) this.kill()
    await this.world.pass(100)
    meanwhile()
    this.start()
    await this.world.pass(100)
  }

  /** Starts again with the plans of that backup, and by default with none. */
  restore(backup?: string) {
    return this.restart(() => {
      for (const id of this.disk.ids()) rmSync(join(this.folder, id), { recursive: true })
      if (backup) cpSync(backup, this.folder, { recursive: true })
    })
  }

  /** Tells the world of each write, and makes none once this start has been killed. */
  private diskOf(node: Node): TrusteeDisk {
    const { world, disk } = this
    const storeOf = (id: string) => {
      const store = disk.storeOf(id)
      const write = (name, data) => {
        if (node.alive) world.onSave(this as never, name, data, 'before')
        if (node.alive) store.write(name, data)
        if (node.alive) world.onSave(this as never, name, data, 'after')
      }
      return Object.assign(Object.create(store), {
        write,
        remove: (name) => node.alive && store.remove(name),
      })
    }
    return Object.assign(Object.create(disk), { storeOf, erase: (id) => node.alive && disk.erase(id) })
  }
}
