/** A plan while it is being written. Its ids are only handles for the form until `planOf` names them. */
import { checked } from '../../shared/checked.ts'
import { InputError } from '../../shared/errors.ts'
import { LIMITS } from '../../shared/limits.ts'
import { planSchema, type Plan } from '../../shared/plan.ts'
import { shaped, type Template } from './templates.ts'

export interface Person {
  id: string
  name: string
  organization: string
}
export type DraftMeeting = Plan['meetings'][number] & { title: string }

export interface Draft extends Pick<Plan, 'title' | 'protocol' | 'times' | 'rules'> {
  template: Template
  me: string
  people: Person[]
  meetings: DraftMeeting[]
  /** For "A slot each". */
  slots: { gap: number; attend: boolean }
  /** The ids of the plan that it came from. They stay, because seats and wishes hang on them. */
  kept: { people: string[]; meetings: string[]; slots: [guest: string, meeting: string][] }
}

let handles = 0
/** With a space in front, which no id from a plan can have. */
export const handle = (): string => ` ${handles++}`

export type Attendance = 'required' | 'optional' | 'absent'

export function attendanceOf({ required, optional }: DraftMeeting, id: string): Attendance {
  return required.includes(id) ? 'required' : optional.includes(id) ? 'optional' : 'absent'
}

export function setAttendance(meeting: DraftMeeting, id: string, attendance: Attendance): void {
  for (const list of ['required', 'optional'] as const)
    meeting[list] = [...meeting[list].filter((each) => each !== id), ...(attendance === list ? [id] : [])]
}

export function addPerson(draft: Draft, name = '', organization = ''): void {
  const id = handle()
  draft.people.push({ id, name, organization })
  if (draft.template !== 'several') setAttendance(draft.meetings[0], id, 'required')
}

export function removePerson(draft: Draft, id: string): void {
  draft.people = draft.people.filter((person) => person.id !== id)
  for (const meeting of draft.meetings) setAttendance(meeting, id, 'absent')
}

export function addMeeting(draft: Draft): void {
  // A plan that lists its own starts has no dates for a new meeting to use.
  const starts = draft.times ? undefined : draft.meetings[0].starts
  draft.meetings.push({ id: handle(), title: '', minutes: 60, required: [draft.me], optional: [], starts })
}

export function removeMeeting(draft: Draft, id: string): void {
  draft.meetings = draft.meetings.filter((meeting) => meeting.id !== id)
  draft.rules = draft.rules
    .map((rule) => ({ ...rule, meetings: rule.meetings.filter((each) => each !== id) }))
    .filter(({ meetings }) => meetings.length > 1)
}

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
  const lacking = (condition: unknown, message: string): void => {
    if (condition) throw new InputError(message)
  }
  const nameless = draft.people.findIndex(({ name }) => !name.trim())
  const empty = meetings.find(({ required, optional }) => required.length + optional.length === 0)
  lacking(!draft.title.trim(), 'Give the plan a title.')
  lacking(nameless >= 0, `Give person ${nameless + 1} a name.`)
  lacking(draft.times && !(draft.times.from && draft.times.to), 'Choose the first and the last day.')
  lacking(draft.times && draft.times.to < draft.times.from, 'The last day is before the first.')
  lacking(empty, `Nobody attends “${empty?.title}”.`)
  lacking(meetings.length > LIMITS.meetings, `A plan has room for ${LIMITS.meetings} slots.`)
}

/** The plan, and the organiser's id in it. Throws an InputError for what is missing or wrong. */
export function planOf(draft: Draft): { plan: Plan; as: string } {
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
  const plan = checked(planSchema, {
    version: 1,
    title: draft.title,
    protocol: draft.protocol,
    participants: draft.people.map(({ id, name, organization }) => ({
      id: person(id),
      name,
      organization: organization.trim() || undefined,
    })),
    times: draft.times,
    meetings: meetings.map((each) => ({
      ...each,
      id: meeting(each.id),
      required: each.required.map(person),
      optional: each.optional.map(person),
    })),
    rules: rules.map((rule) => ({ ...rule, meetings: rule.meetings.map(meeting) })),
  })
  return { plan, as: person(draft.me) }
}
