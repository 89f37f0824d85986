/**
 * The engine's Store in a browser. A write is in memory at once and on the disk a moment later, so the network waits
 * for `written` before it sends: see after-writes.ts.
 */
import * as z from 'zod'
import { InputError } from '../../../shared/errors.ts'
import { THIS_VERSION } from '../../../shared/version.ts'
import {
  checkDocumentName,
  FORMAT,
  isDocumentName,
  type DocumentName,
  type Store,
} from '../../store/store.ts'
import type { Database } from './database.ts'

const documentSchema = z.object({ format: z.int().min(1), data: z.unknown() })

export interface PageStoreSetup {
  /** Absent in a browser that stores nothing. */
  database?: Pick<Database, 'commit'>
  documents: Map<string, string>
  durable: boolean
  /** Nothing more can be stored, and so nothing more is sent. */
  failed(error: unknown): void
}

export class PageStore implements Store {
  readonly durable: boolean
  readonly encrypted = false
  readonly notices: string[] = []
  /** Resolves when all writes so far are on the disk. After one has failed, it always rejects. */
  written: Promise<void> = Promise.resolve()
  /** The changes that the next commit will take. */
  private waiting: Map<string, string | undefined> | undefined

  constructor(private readonly setup: PageStoreSetup) {
    this.durable = setup.durable
  }

  names(prefix = ''): DocumentName[] {
    return [...this.setup.documents.keys()].filter((name) => name.startsWith(prefix)).filter(isDocumentName)
  }

  /** What cannot be read is left as it is, and stops the page. */
  read<S extends z.ZodType>(name: DocumentName, schema: S): z.output<S> | undefined {
    const text = this.setup.documents.get(name)
    if (text === undefined) return undefined
    const { format, data } = documentSchema.parse(JSON.parse(text))
    if (format > FORMAT)
      throw new InputError(
        `A newer version of this page has stored the plan. Nothing was changed. ${THIS_VERSION}`,
      )
    const parsed = schema.safeParse(data)
    if (!parsed.success) throw new InputError('What this browser has stored of the plan is damaged.')
    return parsed.data
  }

  write(name: DocumentName, data: unknown): void {
    checkDocumentName(name)
    const text = JSON.stringify({ format: FORMAT, data })
    this.setup.documents.set(name, text)
    this.commit(name, text)
  }

  remove(name: DocumentName): void {
    this.setup.documents.delete(name)
    this.commit(name, undefined)
  }

  /** The database is its opener's to close. */
  close(): void {}

  private commit(name: DocumentName, text: string | undefined): void {
    const { database, failed } = this.setup
    if (!database) return
    if (!this.waiting) {
      const changes = (this.waiting = new Map())
      this.written = this.written.then(() => {
        this.waiting = undefined
        return database.commit(changes)
      })
      this.written.catch(failed)
    }
    this.waiting.set(name, text)
  }
}
