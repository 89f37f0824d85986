/**
 * How answers and acceptance change a record. Repeated runs with changed answers can probe a calendar,
 * so no change after acceptance is silent: it raises one's edition, which voids everyone's acceptance.
 */
import { isDeepStrictEqual } from 'node:util'
import type { Answers } from '../../shared/answers.ts'
import type { Preferences } from '../../shared/preferences.ts'
import type { CommonRecord, SessionRecord } from './record.ts'
import { describeChange, editionOf, planDigest, termsDigest, withEdition, type Terms } from './terms.ts'

export type Patch = Partial<CommonRecord & { terms: Terms }>

/**
 * A cheat could read their own result, cut the line, and come back with other answers and the same
 * edition. One acceptance therefore covers only this many runs.
 */
export const RUNS_PER_ACCEPTANCE = 5

function frozenFor({ frozen }: SessionRecord, terms: Terms): Answers | undefined {
  return frozen?.plan === planDigest(terms.plan) ? frozen.answers : undefined
}

function nextEdition(terms: Terms, self: string): Terms {
  return withEdition(terms, self, editionOf(terms, self) + 1)
}

export function answering(record: SessionRecord, preferences: Preferences): Patch {
  const { terms, self } = record
  const same = JSON.stringify(record.preferences) === JSON.stringify(preferences)
  if (same || !terms || !frozenFor(record, terms)) return { preferences }
  return {
    preferences,
    terms: nextEdition(terms, self),
    frozen: undefined,
    accepted: undefined,
    change: undefined,
  }
}

/** A calendar may have changed since the last acceptance, with the preferences as they were. */
export function accepting(record: SessionRecord, shown: Terms, answers: Answers): Patch {
  const earlier = frozenFor(record, shown)
  const terms = earlier && !isDeepStrictEqual(earlier, answers) ? nextEdition(shown, record.self) : shown
  return {
    terms,
    frozen: { plan: planDigest(terms.plan), answers },
    accepted: { terms: termsDigest(record.id, terms), runsBefore: record.runs },
    change: undefined,
  }
}

export function withdrawing(why: string): Patch {
  return { accepted: undefined, change: why }
}

/** New terms, with the reason if they void an acceptance. */
export function adopting(record: SessionRecord, terms: Terms): Patch {
  const why =
    record.terms && (record.accepted ?? record.change) && describeChange(record.terms, terms, record.self)
  return why ? { terms, ...withdrawing(why) } : { terms }
}

export function isSpent({ accepted, runs }: SessionRecord): boolean {
  return accepted !== undefined && runs - accepted.runsBefore >= RUNS_PER_ACCEPTANCE
}
