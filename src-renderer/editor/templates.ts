/** The three templates: the meetings and rules that each makes of a draft. */
import { LIMITS } from '../../shared/limits.ts'
import type { Draft, DraftMeeting, Template } from './draft.ts'

export const TEMPLATES: { value: Template; label: string; text: string }[] = [
  { value: 'one', label: 'One meeting', text: 'Everyone at the same time.' },
  { value: 'slots', label: 'A slot each', text: 'Interviews or pitches, one guest at a time.' },
  { value: 'several', label: 'Several meetings', text: 'Overlapping groups, with rules.' },
]

const MINUTES_A_DAY = 1440

type Shape = Pick<Draft, 'meetings' | 'rules'>

function meetingName({ title }: DraftMeeting, index: number): string {
  return title.trim() || `Meeting ${index + 1}`
}

function slots({ title, me, people, meetings, kept, slots: { gap, attend } }: Draft): Shape {
  const each = people
    .filter(({ id }) => id !== me)
    .map(({ id, name }) => ({
      // The length, the times, the location and the notes are the same for all.
      ...meetings[0],
      // A guest who had a slot keeps its id, and with that their wishes and their calendar entry.
      id: kept.slots.find(([guest]) => guest === id)?.[1] ?? ` slot ${id}`,
      title: `${title.trim()}: ${name.trim()}`.slice(0, LIMITS.text),
      required: attend ? [me, id] : [id],
      optional: [],
    }))
  return {
    meetings: each,
    rules: each.length > 1 ? [{ kind: 'apart', meetings: each.map(({ id }) => id), gap }] : [],
  }
}

/** The dates and hours. In a slot each, the slots on offer follow each other unless the organiser lets them overlap. */
export function offeredTimes({ template, times, meetings, slots }: Draft): Draft['times'] {
  if (!times || template !== 'slots' || slots.overlap) return times
  return { ...times, step: Math.min(MINUTES_A_DAY, meetings[0].minutes + slots.gap) }
}

export function shaped(draft: Draft): Shape {
  if (draft.template === 'slots') return slots(draft)
  if (draft.template === 'one')
    return { meetings: [{ ...draft.meetings[0], title: draft.title.trim() }], rules: [] }
  return {
    meetings: draft.meetings.map((meeting, index) => ({ ...meeting, title: meetingName(meeting, index) })),
    rules: draft.rules,
  }
}
