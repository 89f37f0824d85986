/** Finds out what this browser lets a page keep, and opens one plan's part of it for one tab. */
import { Database } from './database.ts'

/** After a reload, the page before may hold the lock for a moment longer. */
const LOCK_PATIENCE_MS = 1_500

export interface Storage {
  database?: Database
  documents: Map<string, string>
  durable: boolean
}

/**
 * False if another tab has the plan. With `steal` it is taken from that tab, whose `lost` is then called. The lock
 * only tells a tab early. What keeps two from writing is in database.ts.
 */
export function lockPlan(name: string, steal: boolean, lost: () => void): Promise<boolean> {
  if (!navigator.locks) return Promise.resolve(true)
  return new Promise((resolve) => {
    let isHeld = false
    const options = steal ? { steal } : { signal: AbortSignal.timeout(LOCK_PATIENCE_MS) }
    const hold = (): Promise<never> => {
      isHeld = true
      resolve(true)
      return new Promise(() => {})
    }
    navigator.locks.request(name, options, hold).catch((error: Error) => {
      if (isHeld) lost()
      // A browser that blocks storage has no locks either, and nothing that two tabs could share.
      else resolve(error.name === 'SecurityError')
    })
  })
}

/** Firefox's and Safari's private windows refuse their file system. Chromium's cannot be told from any other. */
async function isPrivateWindow(): Promise<boolean> {
  try {
    await navigator.storage?.getDirectory?.()
    return false
  } catch {
    return true
  }
}

export async function openStorage(name: string, erased: () => void): Promise<Storage> {
  try {
    const [database, isPrivate] = await Promise.all([Database.open(name, erased), isPrivateWindow()])
    return { database, documents: await database.take(), durable: !isPrivate }
  } catch {
    return { documents: new Map(), durable: false }
  }
}
