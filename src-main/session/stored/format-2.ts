/** What becomes of a plan that release 2 stored. Its fields mean the same today, so nearly nothing changes. */
import { isUpdateNotice } from '../records/release-2.ts'
import { withKeys } from '../sending.ts'
import type { SessionRecord } from './record.ts'

/** Release 2 takes a plan that needs a newer app for cancelled. With the newer app it goes on. */
export function reopenedAfterUpdate(record: SessionRecord): SessionRecord {
  if (record.role !== 'guest' || !record.terms || !isUpdateNotice(record.terms)) return record
  return withKeys({
    ...record,
    terms: undefined,
    closed: record.closed === 'cancelled' ? undefined : record.closed,
  })
}
