/** The "who learns what" sheet: what a plan's protocol lets each role see, told to one participant. */
import { chooseHolders } from './holders.ts'
import { attends, type Participant, type ResolvedPlan } from './plan.ts'
import { listed } from './text.ts'

export interface Section {
  heading: string
  lines: string[]
  /** Someone's answers are exposed, so it must stand out. */
  warning?: boolean
}

/** Names people to the reader, who is "you". */
function naming(people: Participant[], me: string): string {
  return listed(people.map(({ id, name }) => (id === me ? 'you' : name)))
}

/** As in "You see" or "Finance sees". */
function subject({ id, name }: Participant, me: string, verb: string): string {
  return id === me ? `You ${verb}` : `${name} ${verb}s`
}

function ownResult(plan: ResolvedPlan, me: string): string {
  const own = plan.meetings.filter((meeting) => attends(meeting, me))
  if (own.length === 0) return 'You attend no meeting, so your result says only whether a schedule was found.'
  const titles = listed(own.map(({ title }) => `“${title}”`))
  return `You learn the ${own.length > 1 ? 'times' : 'time'} of ${titles}, or that there is no schedule.`
}

/** Those of the lines that apply. */
const lines = (...all: (string | false)[]): string[] => all.filter((line) => line !== false)

/** Those who are some meeting's only attendee besides two holders: to that pair, its sum is their answers. */
function aloneInSums({ participants, meetings }: ResolvedPlan, holders: Participant[]): Participant[] {
  const pairs = holders.flatMap((first, k) => holders.slice(k + 1).map((second) => [first, second]))
  const sums = pairs.flatMap((pair) =>
    meetings.map((meeting) =>
      participants.filter((person) => attends(meeting, person.id) && !pair.includes(person)),
    ),
  )
  return participants.filter((person) => sums.some((sum) => sum.length === 1 && sum[0] === person))
}

function sealed(plan: ResolvedPlan, me: string): Section[] {
  const holders = chooseHolders(plan.participants).map((index) => plan.participants[index])
  const several = plan.meetings.length > 1
  const alone = aloneInSums(plan, holders)
  return [
    {
      heading: 'Your answers stay hidden',
      lines: [
        'Nobody sees anyone else’s calendar or answers, not even the organiser.',
        ownResult(plan, me),
        several
          ? 'Each time is told only to the people at that meeting.'
          : 'The time is told only to the people at the meeting, and nobody learns anything more.',
      ],
    },
    {
      heading: 'Who does the computing',
      lines: lines(
        `The computing is shared by ${naming(holders, me)}. Each gets only scrambled shares of the answers, which say nothing alone.`,
        several &&
          'They also learn how many options survive each step of the search. That can show how many times are open for a meeting, and whether every meeting could have its best time. Everyone can tell how long the search took.',
        plan.participants.length > 2 &&
          `If ${holders.length > 2 ? 'two of them' : 'both'} pooled their shares, they could work out the whole schedule and, for each meeting, the sum of its other attendees’ answers.`,
        alone.length > 0 &&
          `Such pooling could reveal ${alone.some(({ id }) => id === me) ? 'your whole calendar' : `the whole calendar of ${naming(alone, me)}`} for these dates, though no event titles.`,
      ),
    },
  ]
}

/** What the first agent reads from the totals when all attend one meeting, so that it knows each one's slot. */
function totalsBySlot({ participants, meetings }: ResolvedPlan, me: string): string | false {
  const [first, ...rest] = participants
  const others = rest.filter(({ id }) => attends(meetings[0], id))
  if (meetings.length > 1 || others.length === 0 || !attends(meetings[0], first.id)) return false
  if (others.length > 1)
    return `${subject(first, me, 'see')} the summed answers of ${naming(others, me)}, time by time, and which times one of them rules out.`
  const whose = others[0].id === me ? 'your whole calendar' : `the whole calendar of ${others[0].name}`
  return `${subject(first, me, 'see')} ${whose} for these dates: which times are ruled out and how well the others suit, though no event titles.`
}

/** Agents try their values in the open, so all who come later see them. */
function triesSeen({ participants, meetings }: ResolvedPlan, me: string): string | false {
  const place = participants.findIndex(({ id }) => id === me)
  const later = participants.slice(place + 1)
  if (later.length === 0 || !meetings.some((meeting) => attends(meeting, me))) return false
  return `${naming(later, me)} ${later.length > 1 ? 'see' : 'sees'} each time that your app tries, and so can tell when you are free.`
}

function published(plan: ResolvedPlan, me: string): Section[] {
  const order = plan.participants
  const several = plan.meetings.length > 1
  return [
    {
      heading: 'This plan exposes calendars',
      warning: true,
      lines: lines(
        totalsBySlot(plan, me),
        triesSeen(plan, me),
        `The apps take turns: ${naming(order, me)}. Each sees the times that those before it try, and so when they are free${several ? ' and which times they prefer' : ''}. It also sees whether those after it can make a time that it tries.`,
        `${subject(order[order.length - 1], me, 'learn')} the whole final schedule, everyone’s times included.`,
        `${subject(order[0], me, 'learn')} the total cost of every complete schedule that is tried.`,
        // Pruning begins at the fourth agent, and the last never prunes.
        order.length > 4 &&
          `${subject(order[1], me, 'learn')} which partial schedules are given up as too costly.`,
        several &&
          'A wish about a meeting whose people all come later in that order is shown to the first of them.',
        'The sealed protocol hides all of this. The organiser can switch to it.',
      ),
    },
    { heading: 'Your result', lines: [ownResult(plan, me)] },
  ]
}

const UNPROTECTED: Section = {
  heading: 'What cannot be hidden',
  lines: [
    'Everyone sees the plan, who takes part, their network addresses, and when they are online and accept.',
    'A result says something by itself: the people required at a meeting could make that time. Repeated runs with changed answers say more.',
    'All of this holds only if everyone runs Tacit unaltered and nobody pools what they see.',
  ],
}

export function disclosure(plan: ResolvedPlan, me: string): Section[] {
  return [...(plan.protocol === 'sealed' ? sealed(plan, me) : published(plan, me)), UNPROTECTED]
}
