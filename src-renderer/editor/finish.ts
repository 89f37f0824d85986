/** From a draft to the plan that it stands for. */
import { checked } from '../../shared/checked.ts'
import { InputError } from '../../shared/errors.ts'
import { mailAddress } from '../../shared/fields.ts'
import { LIMITS } from '../../shared/limits.ts'
import { planSchema, type Plan } from '../../shared/plan/plan.ts'
import { attendanceOf, removePerson, type Draft, type DraftMeeting } from './draft.ts'
import { shaped, offeredTimes } from './templates.ts'

/** Gives new entries ids made from their names, as someone would type them on the command line. */
function namer(entries: [id: string, name: string][], kept: string[]): (id: string) => string {
  const taken = new Set(kept)
  const names = new Map<string, string>()
  for (const [id, name] of entries.filter(([id]) => !kept.includes(id))) {
    const words = name.toLowerCase().match(/[\p{L}\p{M}\p{N}]+/gu) ?? ['id']
    const stem = [...words.join('-')].slice(0, 28).join('')
    let fresh = stem
    for (let k = 2; taken.has(fresh); k++) fresh = `${stem}-${k}`
    taken.add(fresh)
    names.set(id, fresh)
  }
  return (id) => names.get(id) ?? id
}

/** What the form lacks, in the form's own words. */
function checkFilled(draft: Draft, meetings: DraftMeeting[]): void {
  const refuseIf = (condition: unknown, message: string): void => {
    if (condition) throw new InputError(message)
  }
  const nameless = draft.people.find(({ name }) => !name.trim())
  const misaddressed = draft.people.find(({ email }) => email.trim() && !mailAddress.safeParse(email).success)
  const empty = meetings.find(({ required, optional }) => required.length + optional.length === 0)
  refuseIf(!draft.title.trim(), 'Give the plan a title.')
  refuseIf(nameless, 'Give each person a name.')
  refuseIf(
    misaddressed,
    `“${misaddressed?.email.trim()}” is not one e-mail address, such as ada@example.org.`,
  )
  refuseIf(draft.people.length < 2 && !draft.open, 'Name at least one guest.')
  refuseIf(draft.times && !(draft.times.from && draft.times.to), 'Choose the first and the last day.')
  refuseIf(draft.times && draft.times.to < draft.times.from, 'The last day is before the first.')
  refuseIf(empty, `Nobody attends “${empty?.title}”.`)
  refuseIf(meetings.length > LIMITS.meetings, `A plan has room for ${LIMITS.meetings} slots.`)
}

/** A new line of the list of people that was left empty is nobody. */
function withoutBlanks(draft: Draft): Draft {
  const rest = { ...draft, meetings: draft.meetings.map((meeting) => ({ ...meeting })) }
  for (const { id, name, organization, email } of draft.people)
    if (id !== draft.me && !draft.kept.people.includes(id) && !(name + organization + email).trim())
      removePerson(rest, id)
  return rest
}

/** Those that a file gave stay for as long as they are in the plan and do not attend. */
function observersOf({ people, me, observes, protocol }: Draft, meeting: DraftMeeting): string[] | undefined {
  const given = meeting.observers ?? []
  const wanted = observes === undefined ? given : observes ? [...given, me] : given.filter((id) => id !== me)
  const observers = [...new Set(wanted)].filter(
    (id) => people.some((person) => person.id === id) && attendanceOf(meeting, id) === 'absent',
  )
  return protocol === 'sealed' && observers.length > 0 ? observers : undefined
}

/** The plan, and the organiser's id in it. Throws an InputError for what is missing or wrong. */
export function planOf(written: Draft): { plan: Plan; as: string } {
  const draft = withoutBlanks(written)
  const { meetings, rules } = shaped(draft)
  checkFilled(draft, meetings)
  const person = namer(
    draft.people.map(({ id, name }) => [id, name]),
    draft.kept.people,
  )
  const meeting = namer(
    meetings.map(({ id, title }) => [id, title]),
    draft.kept.meetings,
  )
  const { title, protocol, holders, deadline, late, open, hideGuests, notice, repeat } = draft
  const plan = checked(planSchema, {
    version: 1,
    title,
    protocol,
    participants: draft.people.map(({ id, name, organization, email }) => ({
      id: person(id),
      name,
      organization: organization.trim() || undefined,
      email: email.trim() || undefined,
    })),
    times: offeredTimes(draft),
    meetings: meetings.map((each) => ({
      ...each,
      id: meeting(each.id),
      required: each.required.map(person),
      optional: each.optional.map(person),
      observers: observersOf(draft, each)?.map(person),
      location: each.location?.trim() || undefined,
      url: each.url?.trim() || undefined,
      notes: each.notes?.trim() || undefined,
    })),
    rules: rules.map((rule) => ({ ...rule, meetings: rule.meetings.map(meeting) })),
    holders: Array.isArray(holders)
      ? holders.filter((id) => draft.people.some((each) => each.id === id))
      : holders,
    deadline,
    late,
    open,
    hideGuests,
    notice,
    ifNone: protocol === 'sealed' ? draft.ifNone : undefined,
    search: protocol === 'sealed' && meetings.length > 1 && draft.search === 'fixed' ? 'fixed' : undefined,
    repeat,
  })
  return { plan, as: person(draft.me) }
}
