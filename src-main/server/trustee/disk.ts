/**
 * A trustee's state: a folder for each plan, with its key, its counts and its copy of the board. Counts must never
 * go back, so none of this is for a backup, and a copy that is put in its place all the same is thrown away.
 */
import { createHash } from 'node:crypto'
import { existsSync, mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { tokenSchema } from '../../board/charter.ts'
import { retryWhileInUse } from '../../store/atomic.ts'
import { Home } from '../../store/home.ts'
import type { Store } from '../../store/store.ts'
import { WriteProbe } from '../write-probe.ts'
import { Stamp } from './stamp.ts'

/** Backup programs that honour the Cache Directory Tagging Specification skip a folder that has this file. */
const TAG = {
  name: 'CACHEDIR.TAG',
  text: 'Signature: 8a477f597d28d172789f06886806bc55\n# Never back this up.\n',
}
const PLAN_SHARE = 1 / 10
/** A new plan is taken only while this much is free, so that those under way can finish. */
const RESERVE = 1 / 10

export class TrusteeDisk {
  /** How many plans were thrown away because the folder is a copy, or another trustee's. */
  readonly discarded: number = 0
  private readonly key: Buffer
  private readonly stamp: Stamp
  private readonly probe: WriteProbe
  private readonly sizes = new Map<string, number>()
  private usedBytes = 0

  /** The caller has made the folder, and holds its lock. */
  constructor(
    private readonly folder: string,
    identity: Uint8Array,
    private readonly maxBytes: number,
  ) {
    this.key = createHash('sha256').update('tacit/3 trustee store').update(identity).digest()
    if (!existsSync(join(folder, TAG.name))) writeFileSync(join(folder, TAG.name), TAG.text)
    this.probe = new WriteProbe(folder)
    this.stamp = new Stamp(folder, this.key)
    if (!this.stamp.isOriginal) {
      this.discarded = this.ids().length
      for (const id of this.ids()) this.remove(id)
      this.stamp.renew()
    }
    for (const id of this.ids()) this.measure(id)
  }

  ids(): string[] {
    return readdirSync(this.folder).filter((name) => tokenSchema.safeParse(name).success)
  }

  /** Its writes throw once the plan, or all plans together, have used up their room. */
  storeOf(id: string): Store {
    const folder = join(this.folder, id)
    mkdirSync(folder, { recursive: true, mode: 0o700 })
    const home = Home.within(folder, this.key)
    const write: Store['write'] = (name, data) => {
      // Only the copy of the board grows on others' word. Counts are always stored.
      const isOver = (this.sizes.get(id) ?? 0) > this.maxBytes * PLAN_SHARE || this.usedBytes > this.maxBytes
      if (isOver && name.startsWith('board-')) throw new Error('the trustee has reached its disk limit')
      try {
        if (name.startsWith('plan-')) this.stamp.renew()
        home.write(name, data)
      } catch (error) {
        this.probe.failed(JSON.stringify(data).length)
        throw error
      }
      this.measure(id)
    }
    return Object.assign(Object.create(home) as Store, { write })
  }

  erase(id: string): void {
    this.remove(id)
    this.usedBytes -= this.sizes.get(id) ?? 0
    // Afterwards, since a full disk has no room for a stamp until then.
    if (this.sizes.delete(id)) this.stamp.renew()
  }

  isFull(): boolean {
    return this.usedBytes > this.maxBytes * (1 - RESERVE)
  }

  canWrite(): boolean {
    return this.probe.state() === 'ready'
  }

  private remove(id: string): void {
    retryWhileInUse(() => rmSync(join(this.folder, id), { recursive: true, force: true }))
  }

  private measure(id: string): void {
    const folder = join(this.folder, id)
    const bytes = readdirSync(folder).reduce((sum, name) => sum + statSync(join(folder, name)).size, 0)
    this.usedBytes += bytes - (this.sizes.get(id) ?? 0)
    this.sizes.set(id, bytes)
  }
}
