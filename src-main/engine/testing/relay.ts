/** A relay on simulated wires, with the real keeper and boards that a test can wipe, roll back or show in two versions. */
import { charterOffered, deny, type Keeper } from '../../board/keeper.ts'
import { decodeFrame } from '../../board/messages.ts'
import { keyOf, type BoardRecord } from '../../board/record.ts'
import type { Link } from '../../network/network.ts'
import type { Node } from './wires.ts'

export class MemoryShelf {
  constructor(public records: BoardRecord[] = []) {}
  heads = () => this.records
  read = ({ id }) => this.records.find((record) => record.id === id)?.bytes
  drop = (heads) => void (this.records = this.records.filter((record) => !heads.includes(record)))
  put(record: BoardRecord) {
    this.records = [...this.records.filter((each) => keyOf(each) !== keyOf(record)), record]
  }
}

export class Relay {
  readonly address: string
  /** By board, and after a space the face of it. */
  shelves = new Map<string, MemoryShelf>()
  /** Which version of the boards a peer is shown. A new face starts as a copy of the usual one. */
  faceOf: (peer: string) => string = () => ''
  private keepers = new Map<string, Keeper>()

  constructor(
    readonly node: Node,
    public release: { Keeper: typeof Keeper },
  ) {
    this.address = `${node.addresses()[0]}/p2p/${node.id}`
    node.onLink((link: Link) => link.listen({ frame: (frame) => this.open(link, frame), closed() {} }))
  }

  get records() {
    return [...this.shelves.values()].flatMap(({ records }) => records)
  }

  snapshot() {
    return new Map([...this.shelves].map(([name, { records }]) => [name, new MemoryShelf(records)]))
  }

  /** Drops every link, and comes back with these boards. */
  restart(shelves = this.shelves) {
    for (const end of this.node.wires.ends) if (end.node === this.node) end.close()
    this.keepers = new Map()
    this.shelves = shelves
  }

  private open(link: Link, frame: Uint8Array) {
    const open = decodeFrame(frame)
    if (open?.type !== 'open') return link.close()
    const name = `${open.board} ${this.faceOf(link.peer)}`
    const usual = this.shelves.get(`${open.board} `)
    if (!this.shelves.has(name) && !usual && !charterOffered(open)) return deny(link)
    const shelf = this.shelves.get(name) ?? new MemoryShelf(usual?.records)
    const keeper = this.keepers.get(name) ?? new this.release.Keeper(open.board, shelf, () => {})
    this.shelves.set(name, shelf)
    this.keepers.set(name, keeper)
    keeper.serve(link, open)
  }
}
