/** One calendar, wherever it is, and what was last learned of it. Nothing with a title in it is stored. */
import * as z from 'zod'
import { DAY } from '../../../shared/time/time.ts'
import type { Store } from '../../store/store.ts'

export interface Contents {
  /** As it is now or, after a failure, the last good copy. */
  bytes?: Uint8Array
  /** Why it could not be read now, as a clause. */
  cause?: string
  /** Of the last good copy, after a failure. */
  age?: number
  /** What may be missing from it, each as a clause. */
  warnings?: string[]
}

export interface Source {
  /** With `fresh` false, a calendar on the web is as it was last fetched. Never rejects. */
  contents(fresh: boolean): Promise<Contents>
}

/** A stored format: extend it only compatibly. */
export const copySchema = z.strictObject({ text: z.string(), readAt: z.number().optional() })

/** A last good copy stands in for so long. After that, the calendar's times count as unknown. */
export const USABLE_AGE = DAY

export function copySource(store: Store, id: string): Source {
  return {
    contents: async () => {
      const copy = store.read(`calendar-${id}`, copySchema)
      return copy ? { bytes: Buffer.from(copy.text) } : { cause: 'its stored copy is gone' }
    },
  }
}
