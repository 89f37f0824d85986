/** A folder of one user's stored files: one process at a time, and nobody else's to read. */
import {
  chmodSync,
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  readSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
} from 'node:fs'
import { basename, join } from 'node:path'
import type * as z from 'zod'
import { InputError } from '../../shared/errors.ts'
import { VERSION } from '../../shared/version.ts'
import { fileError } from '../platform/node/files.ts'
import { DRAFT, retryWhileInUse, writeAtomically } from './atomic.ts'
import { OPENING_BYTES, openingsFor, encodeFile, decodeFile, type DecodedFile } from './file-format.ts'
import { lock } from './lock.ts'
import { checkDocumentName, FORMAT, isDocumentName, type DocumentName, type Store } from './store.ts'

const fileOf = (name: DocumentName): string => `${name}.json`

function readStart(path: string, length: number): string {
  const bytes = Buffer.allocUnsafe(length)
  const file = openSync(path, 'r')
  try {
    return bytes.toString('latin1', 0, readSync(file, bytes))
  } finally {
    closeSync(file)
  }
}

export class Home implements Store {
  readonly durable = true
  readonly notices: string[] = []
  /** A home has thousands of files, and under its lock nobody else changes them. So they are listed once. */
  private listed: Set<string> | undefined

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
      home.listed = new Set(readdirSync(folder))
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

  names(prefix = ''): DocumentName[] {
    return this.namesOf(prefix, '.json')
  }

  read<S extends z.ZodType>(name: DocumentName, schema: S): z.output<S> | undefined {
    if (!existsSync(this.pathOf(name))) return undefined
    const file = this.load(name)
    const parsed = file.state === 'whole' ? schema.safeParse(file.data) : undefined
    if (parsed?.success) return parsed.data
    const aside = `${this.pathOf(name)}.damaged-${Date.now()}`
    retryWhileInUse(() => renameSync(this.pathOf(name), aside))
    this.listed?.delete(fileOf(name))
    this.listed?.add(basename(aside))
    this.notices.push(
      `A stored file was damaged and has been set aside as ${aside}. Everything else is as it was.`,
    )
    return undefined
  }

  write(name: DocumentName, data: unknown): void {
    checkDocumentName(name)
    try {
      writeAtomically(this.pathOf(name), encodeFile(name, data, this.key))
    } catch (error) {
      throw new Error(`Could not save ${fileError(this.pathOf(name), error).message}`, { cause: error })
    }
    this.listed?.add(fileOf(name))
  }

  /** Drafts and copies that were set aside go too. */
  remove(name: DocumentName): void {
    const own = fileOf(name)
    for (const file of this.files()) if (file.startsWith(own)) this.removeFile(file)
  }

  private files(): string[] {
    return this.listed ? [...this.listed] : readdirSync(this.folder)
  }

  private removeFile(file: string): void {
    retryWhileInUse(() => rmSync(join(this.folder, file), { force: true }))
    this.listed?.delete(file)
  }

  /** Any other file in the folder is left alone. */
  private namesOf(prefix: string, ending: string): DocumentName[] {
    return this.files()
      .filter((file) => file.startsWith(prefix) && file.endsWith(ending))
      .map((file) => file.slice(0, -ending.length))
      .filter(isDocumentName)
  }

  private pathOf(name: DocumentName): string {
    return join(this.folder, fileOf(name))
  }

  /** Throws for a file that is whole but not ours to read. */
  private load(name: DocumentName): DecodedFile {
    const path = this.pathOf(name)
    const file = decodeFile(name, readFileSync(path, 'utf8'), this.key)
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

  /** Whether a file begins as one that can be read, and needs no encrypting. */
  private looksRight(name: DocumentName, openings: string[]): boolean {
    const start = readStart(this.pathOf(name), OPENING_BYTES)
    return openings.some((opening) => start.startsWith(opening))
  }

  /** Looks at every file before any is changed, so that a refusal leaves the home as it was. */
  private checkFiles(): void {
    const openings = openingsFor(this.key)
    const files = this.names()
      .filter((name) => !this.looksRight(name, openings))
      .map((name) => ({ name, file: this.load(name) }))
    for (const name of this.namesOf('', `.json${DRAFT}`)) this.removeFile(fileOf(name) + DRAFT)
    for (const { name, file } of files)
      if (this.key && file.state === 'whole' && !file.encrypted) this.write(name, file.data)
  }
}
