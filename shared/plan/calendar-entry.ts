/** An agreed meeting as a calendar holds it, whether it gets there by a file, by CalDAV or by a link. */
import { sha256 } from '@noble/hashes/sha2.js'
import { bytesToHex, utf8ToBytes } from '@noble/hashes/utils.js'
import type { ResolvedPlan } from './plan.ts'
import type { Repeat } from './series.ts'

export interface Entry {
  /** The same for all attendees and after a re-plan. */
  uid: string
  title: string
  /** Of the first occurrence. */
  start: number
  end: number
  /** The plan's title where it differs, the link and the notes. Empty if there are none. */
  description: string
  location?: string
  url?: string
  repeat?: Repeat
  /** Its reader does not attend, so it keeps no time busy. */
  observed?: true
}

/** A hash, so that a calendar service does not learn the plan's id. */
export function entryUid(plan: string, meeting: string): string {
  const hash = sha256(utf8ToBytes(JSON.stringify(['tacit meeting', plan, meeting])))
  return `${bytesToHex(hash).slice(0, 32)}@tacit`
}

/** `id` is the plan's, and `meeting` one of a result's. */
export function entryOf(
  id: string,
  plan: Pick<ResolvedPlan, 'title' | 'meetings' | 'repeat'>,
  meeting: { id: string; title: string; start: number; end: number; observed?: true },
): Entry {
  const { start, end, observed } = meeting
  // A title or location may change after the time is agreed.
  const {
    title = meeting.title,
    location,
    url,
    notes,
  } = plan.meetings.find(({ id }) => id === meeting.id) ?? {}
  // The link is repeated here, since several calendars show no URL property.
  const description = [plan.title !== title && plan.title, url, notes].filter(Boolean).join('\n\n')
  return {
    uid: entryUid(id, meeting.id),
    title,
    start,
    end,
    description,
    location,
    url,
    repeat: plan.repeat,
    observed,
  }
}

/** The value of RRULE. */
export function ruleOf({ everyWeeks, count }: Repeat): string {
  return `FREQ=WEEKLY;INTERVAL=${everyWeeks};COUNT=${count}`
}
