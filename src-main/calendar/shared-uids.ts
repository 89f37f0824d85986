/**
 * In a file, a later version of an event replaces an earlier one with its UID. Some programs give one UID to events
 * that have nothing to do with each other, and then a busy time would vanish. Those are marked, for a warning.
 */
import { first, mark, type Component } from './components.ts'
import { readSequence, uidOf } from './event.ts'
import { grouped } from './groups.ts'
import { isCancelled } from './status.ts'
import { eventTitle } from './warnings.ts'

const versionOf = (event: Component): number => readSequence(first(event, 'sequence')?.value ?? '')
const writtenStart = (event: Component): string | undefined => first(event, 'dtstart')?.value

/** A notice often adds a word to the title, as in "Cancelled: Review". One that cancels may have no title at all. */
function looksRelated(earlier: Component, later: Component): boolean {
  if (writtenStart(earlier) === writtenStart(later)) return true
  const [a, b] = [earlier, later].map((event) => eventTitle(event).toLowerCase())
  if (a && b) return a.includes(b) || b.includes(a)
  return a === b || writtenStart(later) === undefined || isCancelled(later)
}

function markAmong(versions: Component[]): void {
  const highest = versions.reduce((most, event) => Math.max(most, versionOf(event)), 0)
  const newest = versions.find((event) => versionOf(event) === highest) as Component
  const replaced = versions.filter((event) => versionOf(event) < highest)
  // One version of an event has one start.
  const starts = new Map(replaced.map((event) => [versionOf(event), writtenStart(event)]))
  const areSeveral = replaced.some((event) => starts.get(versionOf(event)) !== writtenStart(event))
  for (const event of replaced) if (areSeveral || !looksRelated(event, newest)) mark(event, 'replaced')
}

export function markUnrelated(calendars: Component[]): void {
  const events = calendars
    .flatMap(({ components }) => components)
    .filter((event) => event.name === 'vevent' && !first(event, 'recurrence-id'))
  // Tacit's own entries share a UID only with their other versions.
  for (const [uid, versions] of grouped(events, uidOf))
    if (uid && versions.length > 1 && !uid.endsWith('@tacit')) markAmong(versions)
}
