/** A relay on simulated wires, with the real keeper and boards that a test can wipe, roll back or show in two versions. */
import { charterOffered, deny, type Keeper, type SharesSent } from '../../board/keeper.ts'
import { decodeFrame } from '../../board/messages.ts'
import { keyOf, type BoardRecord } from '../../board/record.ts'
import { markOf, Watches } from '../../board/watch.ts'
import type { Stream } from '../../network/network.ts'
import type { Node } from './wires.ts'

export class MemoryStorage {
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
  storages = new Map<string, MemoryStorage>()
  /** Which version of the boards a peer is shown. A new face starts as a copy of the usual one. */
  faceOf: (peer: string) => string = () => ''
  shares: SharesSent = 'all'
  private keepers = new Map<string, Keeper>()
  /** Only of the usual face. */
  private readonly watches = new Watches({
    markOf: (board) => markOf(this.storages.get(`${board} `)?.records ?? []),
    changed: (board) => this.showWatchers(board),
  })

  constructor(
    readonly node: Node,
    private readonly release: { Keeper: typeof Keeper },
  ) {
    this.address = `${node.addresses()[0]}/p2p/${node.id}`
    node.onStream((stream: Stream) =>
      stream.listen({ frame: (frame) => this.open(stream, frame), closed() {} }),
    )
  }

  get records() {
    return [...this.storages.values()].flatMap(({ records }) => records)
  }

  snapshot() {
    return new Map([...this.storages].map(([name, { records }]) => [name, new MemoryStorage(records)]))
  }

  setDown(isDown: boolean) {
    this.restart()
    this.node.alive = !isDown
  }

  /** Drops every stream, and comes back with these boards. */
  restart(storages = this.storages) {
    for (const end of this.node.wires.ends) if (end.node === this.node) end.close()
    this.keepers = new Map()
    this.storages = storages
  }

  private open(stream: Stream, frame: Uint8Array) {
    const open = decodeFrame(frame)
    if (open?.type === 'watch') return this.watches.serve(stream, open, () => true)
    if (open?.type !== 'open') return stream.close()
    const name = `${open.board} ${this.faceOf(stream.peer)}`
    const usual = this.storages.get(`${open.board} `)
    if (!this.storages.has(name) && !usual && !charterOffered(open)) return deny(stream)
    const storage = this.storages.get(name) ?? new MemoryStorage(usual?.records)
    const put = (record: BoardRecord) => {
      storage.put(record)
      this.watches.tell(open.board)
    }
    const changed = () => queueMicrotask(() => this.showWatchers(open.board))
    const keeper =
      this.keepers.get(name) ?? new this.release.Keeper(open.board, { ...storage, put }, changed, this.shares)
    this.storages.set(name, storage)
    this.keepers.set(name, keeper)
    this.showWatchers(open.board)
    keeper.serve(stream, open)
  }

  private showWatchers(board: string) {
    this.keepers.get(`${board} `)?.setWatchers(this.watches.watchersOf(board))
  }
}
