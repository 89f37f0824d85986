/** One plan's documents in IndexedDB. Whoever opened them last owns them, and an earlier tab can write no more. */

const TABLE = 'documents'
const OWNER = '#owner'

export class TakenOverError extends Error {}

function completion(transaction: IDBTransaction): Promise<void> {
  return new Promise((resolve, reject) => {
    transaction.oncomplete = () => resolve()
    transaction.onabort = () => reject(transaction.error ?? new Error('The write was given up'))
  })
}

function answerTo<T>(request: IDBRequest<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result)
    request.onerror = () => reject(request.error)
  })
}

export class Database {
  private readonly owner = crypto.randomUUID()

  private constructor(private readonly connection: IDBDatabase) {}

  /** `erased` is called if the browser, or another tab, erases it while it is open. */
  static async open(name: string, erased: () => void): Promise<Database> {
    const request = indexedDB.open(name)
    request.onupgradeneeded = () => request.result.createObjectStore(TABLE)
    const connection = await answerTo(request)
    connection.onclose = erased
    connection.onversionchange = () => {
      connection.close()
      erased()
    }
    return new Database(connection)
  }

  /** Becomes the owner, and gives every document by its name. */
  async take(): Promise<Map<string, string>> {
    const transaction = this.connection.transaction(TABLE, 'readwrite')
    const table = transaction.objectStore(TABLE)
    table.put(this.owner, OWNER)
    const names = table.getAllKeys()
    const texts = table.getAll()
    await completion(transaction)
    const documents = new Map(names.result.map((name, at) => [String(name), String(texts.result[at])]))
    documents.delete(OWNER)
    return documents
  }

  /** All or nothing. It resolves when the changes are on the disk. Undefined removes a document. */
  async commit(changes: Map<string, string | undefined>): Promise<void> {
    const transaction = this.connection.transaction(TABLE, 'readwrite', { durability: 'strict' })
    const table = transaction.objectStore(TABLE)
    const owner = table.get(OWNER)
    let isTakenOver = false
    owner.onsuccess = () => {
      isTakenOver = owner.result !== this.owner
      if (isTakenOver) transaction.abort()
    }
    for (const [name, text] of changes)
      if (text === undefined) table.delete(name)
      else table.put(text, name)
    await completion(transaction).catch((error: unknown) => {
      throw isTakenOver ? new TakenOverError() : error
    })
  }

  close(): void {
    this.connection.close()
  }

  async erase(): Promise<void> {
    this.close()
    await answerTo(indexedDB.deleteDatabase(this.connection.name))
  }
}
