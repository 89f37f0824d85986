/**
 * In a file, a later version of an event replaces an earlier one with its UID. Some programs give one UID to events
 * that have nothing to do with each other, and then a busy time would vanish. Those are marked, for a warning.
 */
import { first, mark, type Component } from './components.ts'
import { readSequence, uidOf } from './event.ts'
import { isCancelled } from './status.ts'
import { titleOf } from './warnings.ts'

const sequenceOf = (event: Component): number => readSequence(first(event, 'sequence')?.value ?? '')
const startOf = (event: Component): string | undefined => first(event, 'dtstart')?.value

/** A notice often adds a word to the title, as in "Cancelled: Review". One that cancels may have no title at all. */
function looksRelated(earlier: Component, later: Component): boolean {
  if (startOf(earlier) === startOf(later)) return true
  const [a, b] = [earlier, later].map((event) => titleOf(event).toLowerCase())
  if (a && b) return a.includes(b) || b.includes(a)
  return a === b || startOf(later) === undefined || isCancelled(later)
}

function markAmong(versions: Component[]): void {
  const highest = versions.reduce((most, event) => Math.max(most, sequenceOf(event)), 0)
  const newest = versions.find((event) => sequenceOf(event) === highest) as Component
  const replaced = versions.filter((event) => sequenceOf(event) < highest)
  // One version of an event has one start.
  const starts = new Map(replaced.map((event) => [sequenceOf(event), startOf(event)]))
  const areSeveral = replaced.some((event) => starts.get(sequenceOf(event)) !== startOf(event))
  for (const event of replaced) if (areSeveral || !looksRelated(event, newest)) mark(event, 'replaced')
}

export function markUnrelated(calendars: Component[]): void {
  const byUid = new Map<string, Component[]>()
  for (const event of calendars.flatMap(({ components }) => components)) {
    const uid = event.name === 'vevent' && !first(event, 'recurrence-id') && uidOf(event)
    if (uid && !byUid.get(uid)?.push(event)) byUid.set(uid, [event])
  }
  // Tacit's own entries share a UID only with their other versions.
  for (const [uid, versions] of byUid) if (versions.length > 1 && !uid.endsWith('@tacit')) markAmong(versions)
}
