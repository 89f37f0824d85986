/** Where a draft begins: empty, or from a plan. */
import type { Plan } from '../../shared/plan.ts'
import { addDays, WEEKDAYS } from '../../shared/time.ts'
import { weekStart } from '../grid/geometry.ts'
import { addPerson, handle, type Draft } from './draft.ts'
import { shaped } from './templates.ts'

/** For next week, with the organiser and one empty place. */
export function newDraft(user: { name: string; organization?: string }, zone: string, today: string): Draft {
  const from = addDays(weekStart(today, 'mon'), 7)
  const draft: Draft = {
    template: 'one',
    title: '',
    protocol: 'sealed',
    me: '',
    people: [],
    times: {
      zone,
      from,
      to: addDays(from, 4),
      days: WEEKDAYS.slice(0, 5),
      hours: ['09:00', '17:00'],
      step: 30,
    },
    meetings: [{ id: handle(), title: '', minutes: 60, required: [], optional: [] }],
    rules: [],
    slots: { gap: 0, attend: true },
    kept: { people: [], meetings: [], slots: [] },
  }
  addPerson(draft, user.name, user.organization)
  addPerson(draft)
  draft.me = draft.people[0].id
  return draft
}

function essence({ meetings, rules }: Pick<Draft, 'meetings' | 'rules'>): string {
  return JSON.stringify([
    meetings.map(({ id, title, minutes, required, optional, starts }) => [
      id,
      title,
      minutes,
      required,
      optional,
      starts,
    ]),
    rules.map(({ kind, meetings, gap }) => [kind, meetings, gap]),
  ])
}

/** It opens in a simpler template only if that would make exactly this plan again. */
export function draftOf(plan: Plan, me: string): Draft {
  const { title, protocol, participants, times, meetings, rules } = structuredClone(plan)
  const draft: Draft = {
    template: 'several',
    title,
    protocol,
    me,
    people: participants.map(({ id, name = id, organization = '' }) => ({ id, name, organization })),
    times,
    meetings: meetings.map((meeting) => ({ ...meeting, title: meeting.title ?? meeting.id })),
    rules,
    slots: { gap: rules[0]?.gap ?? 0, attend: meetings[0].required.includes(me) },
    kept: {
      people: participants.map(({ id }) => id),
      meetings: meetings.map(({ id }) => id),
      slots: meetings.map(({ id, required }) => [required.find((each) => each !== me) ?? me, id]),
    },
  }
  const template = (['one', 'slots'] as const).find(
    (template) => essence(shaped({ ...draft, template })) === essence(draft),
  )
  return { ...draft, template: template ?? 'several' }
}
