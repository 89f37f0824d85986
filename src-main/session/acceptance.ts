/**
 * How answers and acceptance change a record. Repeated runs with changed answers can probe a calendar,
 * so no change after acceptance is silent: it raises one's edition, which voids everyone's acceptance.
 */
import { isDeepStrictEqual } from 'node:util'
import type { Answers } from '../../shared/answers.ts'
import type { Preferences } from '../../shared/preferences.ts'
import type { Interval } from '../../shared/time.ts'
import type { CommonRecord, SessionRecord } from './record.ts'
import { describeChange, editionOf, planDigest, termsDigest, withEdition, type Terms } from './terms.ts'

export type Patch = Partial<CommonRecord & { terms: Terms }>

/**
 * A cheat could read their own result, cut the line, and come back with other answers and the same
 * edition. One acceptance therefore covers only this many runs.
 */
const RUNS_PER_ACCEPTANCE = 5

/** Answers as they are now, with the times that other plans have agreed. */
export interface Fresh {
  answers: Answers
  agreed: Interval[]
}

/** The answers that were accepted with, unless the plan has changed since. */
export function frozenAnswers({ frozen, terms }: SessionRecord): Answers | undefined {
  return terms && frozen?.plan === planDigest(terms.plan) ? frozen.answers : undefined
}

function thawing({ terms, self }: SessionRecord): Patch {
  const raised = terms && withEdition(terms, self, editionOf(terms, self) + 1)
  return { terms: raised, frozen: undefined, accepted: undefined, change: undefined }
}

export function answering(record: SessionRecord, preferences: Preferences): Patch {
  const same = JSON.stringify(record.preferences) === JSON.stringify(preferences)
  return same || !frozenAnswers(record) ? { preferences } : { preferences, ...thawing(record) }
}

/** A calendar may have changed since the last acceptance, with the preferences as they were. */
export function reconsidering(record: SessionRecord, answers: Answers): Patch | undefined {
  const earlier = frozenAnswers(record)
  return earlier && !isDeepStrictEqual(earlier, answers) ? thawing(record) : undefined
}

export function accepting(record: SessionRecord, shown: Terms, fresh: Fresh): Patch {
  const terms = reconsidering(record, fresh.answers)?.terms ?? shown
  return {
    terms,
    frozen: { plan: planDigest(terms.plan), ...fresh },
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

/** Why the acceptance allows no further run, if it does not. */
export function spent({ accepted, runs }: SessionRecord): string | undefined {
  if (!accepted || runs - accepted.runsBefore < RUNS_PER_ACCEPTANCE) return undefined
  return `${RUNS_PER_ACCEPTANCE} runs in a row were cut short. Accept again to allow more.`
}
