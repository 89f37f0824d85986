/** A plan while it is being written. Its ids are only handles for the form until `planOf` names them. */
import type { Plan } from '../../shared/plan/plan.ts'

export type Template = 'one' | 'slots' | 'several'

export interface Person {
  id: string
  name: string
  organization: string
  email: string
}
export type DraftMeeting = Plan['meetings'][number] & { title: string }

export interface Draft extends Omit<Plan, '$schema' | 'version' | 'participants' | 'meetings'> {
  template: Template
  me: string
  people: Person[]
  meetings: DraftMeeting[]
  /** For "A slot each". Unless they may `overlap`, each slot on offer begins where the one before it ends. */
  slots: { gap: number; attend: boolean; overlap: boolean }
  /** Whether the organiser is told the times of meetings that they do not attend. Undefined leaves that as it was. */
  observes?: boolean
  /** The zones of the guests' cities. They help to choose the hours, and are no part of the plan. */
  cities: string[]
  /** The ids of the plan that it came from. They stay, because seats and wishes hang on them. */
  kept: { people: string[]; meetings: string[]; slots: [guest: string, meeting: string][] }
}

let handles = 0
/** With a space in front, which no id from a plan can have. */
export const newHandle = (): string => ` ${handles++}`

export type Attendance = 'required' | 'optional' | 'absent'

export function attendanceOf({ required, optional }: DraftMeeting, id: string): Attendance {
  return required.includes(id) ? 'required' : optional.includes(id) ? 'optional' : 'absent'
}

export function setAttendance(meeting: DraftMeeting, id: string, attendance: Attendance): void {
  for (const list of ['required', 'optional'] as const)
    meeting[list] = [...meeting[list].filter((each) => each !== id), ...(attendance === list ? [id] : [])]
}

/** Returns their id. */
export function addPerson(
  draft: Draft,
  { name = '', organization = '', email = '' }: Partial<Person> = {},
): string {
  const id = newHandle()
  draft.people.push({ id, name, organization, email })
  if (draft.template !== 'several') setAttendance(draft.meetings[0], id, 'required')
  return id
}

export function removePerson(draft: Draft, id: string): void {
  draft.people = draft.people.filter((person) => person.id !== id)
  for (const meeting of draft.meetings) setAttendance(meeting, id, 'absent')
}

export function addMeeting(draft: Draft): void {
  // A plan that lists its own starts has no dates for a new meeting to use.
  const starts = draft.times ? undefined : draft.meetings[0].starts
  draft.meetings.push({ id: newHandle(), title: '', minutes: 60, required: [draft.me], optional: [], starts })
}

/** Each template brings its own way to treat guests: in a slot each, they are strangers and wait for nobody. */
export function chooseTemplate(draft: Draft, template: Template): void {
  if ((template === 'slots') !== (draft.template === 'slots')) {
    draft.late = template === 'slots' ? 'skip' : undefined
    draft.hideGuests = template === 'slots' || undefined
  }
  if (template !== 'one') draft.open = undefined
  draft.template = template
  if (template === 'several' && draft.meetings.length === 1) addMeeting(draft)
}

export function removeMeeting(draft: Draft, id: string): void {
  draft.meetings = draft.meetings.filter((meeting) => meeting.id !== id)
  draft.rules = draft.rules
    .map((rule) => ({ ...rule, meetings: rule.meetings.filter((each) => each !== id) }))
    .filter(({ meetings }) => meetings.length > 1)
}
