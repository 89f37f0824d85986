import * as z from 'zod'

/** Of all that is stored, in a home and in a browser. */
export const FORMAT = 4

/** Every kind of document, with the pattern of what follows it in a name. docs/formats.md says what each holds. */
const ID = '-[0-9a-f]{32}'
const KINDS = {
  identity: '',
  settings: '',
  connection: '',
  plan: ID,
  summary: ID,
  calendar: ID,
  mail: ID,
  watch: ID,
  board: `${ID}-\\d+`,
} as const
const NAME = new RegExp(
  `^(${Object.entries(KINDS)
    .map(([kind, rest]) => kind + rest)
    .join('|')})$`,
)

type Kind = keyof typeof KINDS
export type DocumentName = { [K in Kind]: (typeof KINDS)[K] extends '' ? K : `${K}-${string}` }[Kind]

export function isDocumentName(name: string): name is DocumentName {
  return NAME.test(name)
}

/** Every store asks this before it writes, so that nothing is stored that would not be found again. */
export function checkDocumentName(name: DocumentName): void {
  if (!isDocumentName(name)) throw new Error(`No document can be named ${JSON.stringify(name)}.`)
}

/** Named documents. Writes are synchronous, so that nothing is said to a peer before it is on disk. */
export interface Store {
  /** Whether what is written outlives the process. */
  readonly durable: boolean
  readonly encrypted: boolean
  /** What went wrong while opening and reading, for the user. */
  readonly notices: string[]
  /** Those that begin with `prefix`, or all. */
  names(prefix?: string): DocumentName[]
  /** Undefined if there is no such document, or if it was damaged and has been set aside. */
  read<S extends z.ZodType>(name: DocumentName, schema: S): z.output<S> | undefined
  write(name: DocumentName, data: unknown): void
  remove(name: DocumentName): void
  close(): void
}

/** The ids of the plans or calendars that have a document of that kind. */
export function idsIn(store: Store, kind: 'plan' | 'calendar' | 'mail'): string[] {
  return store.names(`${kind}-`).map((name) => name.slice(kind.length + 1))
}

const identitySchema = z.strictObject({ privateKey: z.base64() })

/** The private key that a store has, or else a new one, which it then keeps. */
export async function identityIn(store: Store, create: () => Promise<Uint8Array>): Promise<Uint8Array> {
  const stored = store.read('identity', identitySchema)
  if (stored) return Buffer.from(stored.privateKey, 'base64')
  const created = await create()
  store.write('identity', { privateKey: Buffer.from(created).toString('base64') })
  return created
}

/** For a peer with no home. */
export function memoryStore(): Store {
  const documents = new Map<DocumentName, unknown>()
  return {
    durable: false,
    encrypted: false,
    notices: [],
    names: (prefix = '') => [...documents.keys()].filter((name) => name.startsWith(prefix)),
    read: (name, schema) => (documents.has(name) ? schema.parse(documents.get(name)) : undefined),
    write(name, data) {
      checkDocumentName(name)
      documents.set(name, data)
    },
    remove: (name) => void documents.delete(name),
    close: () => documents.clear(),
  }
}
