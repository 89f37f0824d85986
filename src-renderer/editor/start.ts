/** Where a draft begins: empty, or from a plan. */
import type { Plan } from '../../shared/plan/plan.ts'
import { addDays, WEEKDAYS } from '../../shared/time/time.ts'
import { addPerson, newHandle, type Draft, type Person } from './draft.ts'
import { freshDates } from './fresh-dates.ts'
import { shaped } from './templates.ts'

export function newDraft(user: Partial<Person>, zone: string, now: number): Draft {
  const { deadline, monday: from } = freshDates(zone, now)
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
    meetings: [{ id: newHandle(), title: '', minutes: 60, required: [], optional: [] }],
    rules: [],
    holders: 'first',
    deadline,
    notice: 120,
    ifNone: 'nearest',
    search: 'fixed',
    slots: { gap: 0, attend: true, overlap: false },
    observes: true,
    cities: [],
    kept: { people: [], meetings: [], slots: [] },
  }
  addPerson(draft, user)
  addPerson(draft)
  draft.me = draft.people[0].id
  return draft
}

function essence({ meetings, rules }: Pick<Draft, 'meetings' | 'rules'>): string {
  return JSON.stringify([
    meetings.map(
      ({ id, title, minutes, required, optional, observers = [], starts, location, url, notes }) => [
        id,
        title,
        minutes,
        required,
        optional,
        observers,
        starts,
        location,
        url,
        notes,
      ],
    ),
    rules.map(({ kind, meetings, gap }) => [kind, meetings, gap]),
  ])
}

/** Someone who attends every meeting gets the same as in a new plan, should they stop attending one. */
function observesIn({ meetings }: Plan, me: string): true | undefined {
  const isTold = ({ required, optional, observers = [] }: Plan['meetings'][number]): boolean =>
    [...required, ...optional, ...observers].includes(me)
  return meetings.every(isTold) || undefined
}

/** It opens in a simpler template only if that would make exactly this plan again. */
export function draftOf(plan: Plan, me: string): Draft {
  const { participants, meetings, rules, ...rest } = structuredClone(plan)
  const gap = rules[0]?.gap ?? 0
  const draft: Draft = {
    ...rest,
    template: 'several',
    me,
    people: participants.map(({ id, name = id, organization = '', email = '' }) => ({
      id,
      name,
      organization,
      email,
    })),
    meetings: meetings.map((meeting) => ({ ...meeting, title: meeting.title ?? meeting.id })),
    rules,
    // One meeting has no search to choose. If it gains another, it gets the same as a new plan.
    search: plan.search ?? (meetings.length > 1 ? 'exact' : 'fixed'),
    slots: {
      gap,
      attend: meetings[0].required.includes(me),
      overlap: plan.times?.step !== meetings[0].minutes + gap,
    },
    observes: observesIn(plan, me),
    cities: [],
    kept: {
      people: participants.map(({ id }) => id),
      meetings: meetings.map(({ id }) => id),
      slots: meetings.map(({ id, required }) => [required.find((each) => each !== me) ?? me, id]),
    },
  }
  const template = (['one', 'slots'] as const).find(
    (template) => essence(shaped({ ...draft, template })) === essence(draft),
  )
  const slots = { ...draft.slots, overlap: template === 'slots' && draft.slots.overlap }
  return { ...draft, template: template ?? 'several', slots }
}
