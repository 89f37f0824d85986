import * as z from 'zod'

/** Of all that is stored, in a home and in a browser. */
export const FORMAT = 3

/** Named documents. Writes are synchronous, so that nothing is said to a peer before it is on disk. */
export interface Store {
  /** Whether what is written outlives the process. */
  readonly durable: boolean
  readonly encrypted: boolean
  /** What went wrong while opening and reading, for the user. */
  readonly notices: string[]
  names(): string[]
  /** Undefined if there is no such document, or if it was damaged and has been set aside. */
  read<S extends z.ZodType>(name: string, schema: S): z.output<S> | undefined
  write(name: string, data: unknown): void
  remove(name: string): void
  identity(create: () => Promise<Uint8Array>): Promise<Uint8Array>
  close(): void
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
  const documents = new Map<string, unknown>()
  return {
    durable: false,
    encrypted: false,
    notices: [],
    names: () => [...documents.keys()],
    read: (name, schema) => (documents.has(name) ? schema.parse(documents.get(name)) : undefined),
    write: (name, data) => void documents.set(name, data),
    remove: (name) => void documents.delete(name),
    identity: (create) => create(),
    close: () => documents.clear(),
  }
}
