/** A board as one app reads it, and what it writes there. */
import type { Charter } from '../../board/charter.ts'
import type { Entry, EntryOf } from './entries.ts'

export interface Item<K extends Entry['kind'] = Entry['kind']> {
  /** Its record's. */
  id: string
  writer: string
  version: number
  entry: EntryOf<K>
  /** The entry in the format of its writer's release. Hashes that others check are of this. */
  asWritten: object
  readonly sealed: Buffer
  /** The length of `sealed`, which is dear to read. */
  sealedBytes: number
  /** What it was encrypted under: a link's secret for a door, and otherwise the board's key. */
  secret: string
}

export interface SetAside {
  writer: string
  why: string
}

/** An entry to be written. */
export type Post =
  { entry: Entry; secret: string; reader?: string; sealed?: Uint8Array } | { charter: Charter }

export class Contents {
  charter: Charter | undefined
  readonly setAside: SetAside[] = []
  private readonly byKind = new Map<string, Item[]>()

  /** In the board's order. */
  all<K extends Entry['kind']>(kind: K): Item<K>[] {
    return (this.byKind.get(kind) ?? []) as unknown as Item<K>[]
  }

  of<K extends Entry['kind']>(writer: string, kind: K): Item<K> | undefined {
    return this.all(kind).find((item) => item.writer === writer)
  }

  add(item: Item): void {
    const { kind } = item.entry
    const items = this.byKind.get(kind) ?? []
    items.push(item)
    this.byKind.set(kind, items)
  }
}
