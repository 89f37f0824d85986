/** People from earlier plans. Deleting a plan forgets its people. */
import { shownOrganization } from '../../shared/words/people.ts'
import type { PlanView } from '../../shared/api/views.ts'
import type { Person } from './draft.ts'

export type Known = Omit<Person, 'id'>

const folded = (text: string): string => text.trim().toLowerCase()

export function isSamePerson(one: Known, other: Known): boolean {
  if (one.email && other.email) return folded(one.email) === folded(other.email)
  return folded(one.name) === folded(other.name) && folded(one.organization) === folded(other.organization)
}

/** The latest plans first. An address that a guest gave was for that plan's result, so it is not offered. */
export function knownPeople(plans: PlanView[]): Known[] {
  const all = plans
    .toSorted((a, b) => b.createdAt - a.createdAt)
    .flatMap(({ seats, me, hosting }) =>
      seats
        .filter(({ id, hidden }) => id !== me && !hidden)
        .map((seat) => ({
          name: seat.name,
          organization: shownOrganization(seat) ?? '',
          email: hosting?.mail.addressees.find(({ id }) => id === seat.id)?.listed ?? '',
        })),
    )
  return all
    .filter((person, at) => all.findIndex((other) => isSamePerson(person, other)) === at)
    .map((person) => ({
      ...person,
      email: all.find((each) => each.email && isSamePerson(person, each))?.email ?? '',
    }))
}

/** The organiser's own address in the latest plan that has one. */
export function ownAddress(plans: PlanView[]): string | undefined {
  const latest = plans.toSorted((a, b) => b.createdAt - a.createdAt)
  return latest
    .flatMap(({ hosting, me }) => hosting?.mail.addressees.find(({ id }) => id === me)?.listed ?? [])
    .at(0)
}
