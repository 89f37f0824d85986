/** A folder of one user's stored files: one process at a time, and nobody else's to read. */
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import type * as z from 'zod'
import { InputError } from '../../shared/errors.ts'
import { VERSION } from '../../shared/version.ts'
import { fileError } from '../platform/node/files.ts'
import { retryWhileInUse, writeAtomically } from './atomic.ts'
import { pack, unpack, type Unpacked } from './envelope.ts'
import { lock } from './lock.ts'
import { FORMAT, identityIn, type Store } from './store.ts'

/** Any other file in the folder is left alone. */
const DOCUMENT =
  /^(identity|settings|connection|(?:plan|calendar|watch|mail)-[0-9a-f]{32}|board-[0-9a-f]{32}-\d+)\.json(\.draft)?$/

export class Home implements Store {
  readonly durable = true
  readonly notices: string[] = []

  private constructor(
    private readonly folder: string,
    private readonly key: Uint8Array | undefined,
    readonly close: () => void,
  ) {}

  /** With a key, files are encrypted, those stored without one included. */
  static async open(folder: string, key?: Uint8Array): Promise<Home> {
    let home: Home | undefined
    try {
      mkdirSync(folder, { recursive: true, mode: 0o700 })
      // A folder that holds other things is the user's to manage; each file of ours is private anyway.
      if (readdirSync(folder).length === 0) chmodSync(folder, 0o700)
      home = new Home(folder, key, lock(folder))
      home.checkFiles()
      return home
    } catch (error) {
      home?.close()
      throw error instanceof InputError ? error : fileError(folder, error)
    }
  }

  /** A folder inside one that the caller has locked. Nothing in it is read before it is asked for. */
  static within(folder: string, key: Uint8Array): Home {
    return new Home(folder, key, () => undefined)
  }

  get encrypted(): boolean {
    return this.key !== undefined
  }

  names(): string[] {
    return readdirSync(this.folder).flatMap((file) => {
      const [, name, draft] = DOCUMENT.exec(file) ?? []
      return name && !draft ? [name] : []
    })
  }

  read<S extends z.ZodType>(name: string, schema: S): z.output<S> | undefined {
    if (!existsSync(this.pathOf(name))) return undefined
    const file = this.load(name)
    const parsed = file.state === 'whole' ? schema.safeParse(file.data) : undefined
    if (parsed?.success) return parsed.data
    const aside = `${this.pathOf(name)}.damaged-${Date.now()}`
    retryWhileInUse(() => renameSync(this.pathOf(name), aside))
    this.notices.push(
      `A stored file was damaged and has been set aside as ${aside}. Everything else is as it was.`,
    )
    return undefined
  }

  write(name: string, data: unknown): void {
    try {
      writeAtomically(this.pathOf(name), pack(name, data, this.key))
    } catch (error) {
      throw new Error(`Could not save ${fileError(this.pathOf(name), error).message}`, { cause: error })
    }
  }

  /** Drafts and copies that were set aside go too. */
  remove(name: string): void {
    for (const file of readdirSync(this.folder))
      if (file.startsWith(`${name}.json`))
        retryWhileInUse(() => rmSync(join(this.folder, file), { force: true }))
  }

  identity(create: () => Promise<Uint8Array>): Promise<Uint8Array> {
    return identityIn(this, create)
  }

  private pathOf(name: string): string {
    return join(this.folder, `${name}.json`)
  }

  /** Throws for a file that is whole but not ours to read. */
  private load(name: string): Unpacked {
    const path = this.pathOf(name)
    const file = unpack(name, readFileSync(path, 'utf8'), this.key)
    if (file.state === 'newer')
      throw new InputError(
        `${path} is of format ${file.format}, and this Tacit, ${VERSION}, reads up to ${FORMAT}. Use a newer Tacit. Nothing was changed`,
      )
    if (file.state === 'locked')
      throw new InputError(
        `${path} is encrypted with a key that is not at hand. Open it in the desktop app, with the system's keychain unlocked. Nothing was changed`,
      )
    return file
  }

  /** Reads every file before any is changed, so that a refusal leaves the home as it was. */
  private checkFiles(): void {
    const files = this.names().map((name) => ({ name, file: this.load(name) }))
    for (const file of readdirSync(this.folder))
      if (DOCUMENT.exec(file)?.[2]) retryWhileInUse(() => rmSync(join(this.folder, file)))
    for (const { name, file } of files)
      if (this.key && file.state === 'whole' && !file.encrypted) this.write(name, file.data)
  }
}
