/**
 * Hidden guests. The plan on the board has a placeholder for each guest and each meeting, and the whole protocol
 * runs on that. The organiser knows every name behind them; a guest's own link brings only their own.
 */
import * as z from 'zod'
import { isTold, type Meeting, type Participant, type ResolvedPlan } from '../../../shared/plan/plan.ts'
import { groupsOf } from '../../../shared/privacy/holders.ts'
import { NO_NAMES, type detailsSchema, type Names } from '../model/names.ts'
import { hash } from '../records/digest.ts'

/** `salt` is a secret, or a guessed id could be checked against its placeholder. */
export const aliasOf = (salt: string, id: string): string => hash('alias', salt, id).slice(0, 16)

export const placeholder = (id: string): Participant => ({ id, name: 'Guest', organization: id })

const find = <T>(pairs: [string, T][], alias: string): T | undefined =>
  pairs.find(([key]) => key === alias)?.[1]

export const personId = ({ people }: Names, alias: string): string => find(people, alias)?.id ?? alias
export const meetingId = ({ meetings }: Names, alias: string): string => find(meetings, alias)?.id ?? alias

const aliasIn = (pairs: [string, { id: string }][], id: string): string | undefined =>
  pairs.find(([, each]) => each.id === id)?.[0]

export const personAlias = ({ people }: Names, id: string): string => aliasIn(people, id) ?? id
export const meetingAlias = ({ meetings }: Names, id: string): string => aliasIn(meetings, id) ?? id

function renamed(
  plan: ResolvedPlan,
  person: (each: Participant, index: number) => Participant,
  meeting: (each: Meeting) => z.output<typeof detailsSchema>,
): ResolvedPlan {
  const participants = plan.participants.map(person)
  const details = plan.meetings.map(meeting)
  const people = (ids: string[]): string[] =>
    ids.map((id) => participants[plan.participants.findIndex((each) => each.id === id)].id)
  return {
    ...plan,
    participants,
    holders: Array.isArray(plan.holders) ? people(plan.holders) : plan.holders,
    meetings: plan.meetings.map(({ minutes, starts, required, optional, observers }, index) => ({
      ...details[index],
      minutes,
      starts,
      required: people(required),
      optional: people(optional),
      observers: observers && people(observers),
    })),
    rules: plan.rules.map((rule) => ({
      ...rule,
      meetings: rule.meetings.map((id) => details[plan.meetings.findIndex((each) => each.id === id)].id),
    })),
  }
}

const detailsOf = ({ id, title, location, url, notes }: Meeting): z.output<typeof detailsSchema> => ({
  id,
  title,
  location,
  url,
  notes,
})

/** The plan for the board. Placeholders that `earlier` has are kept. */
export function masked(
  plan: ResolvedPlan,
  organiser: string,
  salt: string,
  earlier: Names,
): { plan: ResolvedPlan; names: Names } {
  if (!plan.hideGuests) return { plan, names: NO_NAMES }
  const guests = plan.participants.filter(({ id }) => id !== organiser)
  const names: Names = {
    people: guests.map((each) => [
      aliasIn(earlier.people, each.id) ?? aliasOf(salt, `guest ${each.id}`),
      each,
    ]),
    // In an open plan, whoever has the link attends.
    meetings: plan.open
      ? []
      : plan.meetings.map((each) => [aliasOf(salt, `meeting ${each.id}`), detailsOf(each)]),
  }
  const hidden = renamed(
    plan,
    (each) => (each.id === organiser ? each : placeholder(personAlias(names, each.id))),
    (each) => (plan.open ? detailsOf(each) : { id: meetingAlias(names, each.id), title: 'Another meeting' }),
  )
  return { plan: hidden, names }
}

/** The plan as someone who knows these names sees it. */
export function unmasked(plan: ResolvedPlan, organiser: string, names: Names): ResolvedPlan {
  if (!plan.hideGuests) return plan
  const stranger = (id: string, index: number): Participant => {
    const number = plan.participants.slice(0, index + 1).filter((each) => each.id !== organiser).length
    return { id, name: `Guest ${number}`, organization: 'Hidden' }
  }
  return renamed(
    plan,
    (each, index) =>
      each.id === organiser ? each : (find(names.people, each.id) ?? stranger(each.id, index)),
    (each) => find(names.meetings, each.id) ?? detailsOf(each),
  )
}

/** What one guest's link brings. */
export function namesFor(
  seat: string,
  plan: ResolvedPlan,
  organiser: string,
  salt: string,
  all: Names,
): Names {
  const groups = groupsOf(unmasked(plan, organiser, all).participants)
  const [own, organisers] = [seat, organiser].map(
    (id) => groups[plan.participants.findIndex((each) => each.id === id)],
  )
  const told = plan.meetings.filter((meeting) => isTold(meeting, seat)).map(({ id }) => id)
  return {
    people: all.people.filter(([alias]) => alias === seat),
    meetings: all.meetings.filter(([alias]) => told.includes(alias)),
    group: own === organisers ? undefined : aliasOf(salt, `organization ${own}`),
  }
}
