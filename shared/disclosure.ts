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

function sealed(plan: ResolvedPlan, me: string): Section[] {
  const holders = chooseHolders(plan.participants).map((index) => plan.participants[index])
  const names = naming(holders, me)
  const several = plan.meetings.length > 1
  const rest = plan.participants.filter((person) => !holders.includes(person))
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
      lines: [
        `The apps of ${names} work on scrambled shares of the answers. One share alone says nothing.`,
        ...(several
          ? [
              'They learn how many options survive each step of the search, never which. Everyone can tell how long it took.',
            ]
          : []),
        ...(rest.length > 0
          ? [
              `If ${holders.length > 2 ? 'two of them' : 'both'} pooled what their apps see, they could work out ${
                rest.length > 1 ? 'the summed answers' : 'the answers'
              } of ${naming(rest, me)}.`,
            ]
          : holders.length > 2
            ? ['If two of them pooled what their apps see, they could work out the answers of the third.']
            : []),
      ],
    },
  ]
}

/** What the first agent can read from the totals, when all the others' costs fall on one shared slot. */
function exposure(plan: ResolvedPlan, me: string): string[] {
  const [first] = plan.participants
  const others = plan.participants.slice(1).filter(({ id }) => plan.meetings.some((at) => attends(at, id)))
  if (plan.meetings.length > 1 || others.length === 0 || !attends(plan.meetings[0], first.id)) return []
  const [only] = others
  const whose = only.id === me ? 'your whole calendar' : `the whole calendar of ${only.name}`
  return [
    others.length === 1
      ? `${subject(first, me, 'see')} ${whose} for these dates: which times are ruled out and what each other time costs, though no event titles.`
      : `${subject(first, me, 'see')} the summed answers of ${naming(others, me)}, time by time, and so which times suit them all.`,
  ]
}

function published(plan: ResolvedPlan, me: string): Section[] {
  const order = plan.participants
  const [first, last] = [order[0], order[order.length - 1]]
  const exposed = exposure(plan, me)
  return [
    {
      heading: exposed.length > 0 ? 'This plan exposes calendars' : 'This plan shows more than the result',
      warning: true,
      lines: [
        ...exposed,
        `${subject(first, me, 'learn')} the total cost of every complete schedule that is tried.`,
        `${subject(last, me, 'learn')} the whole final schedule, everyone’s times included.`,
        `The apps take turns: ${naming(order, me)}. Each sees the times that those before it try, and so which they never try.`,
        'Whoever sets a cost toward a peer hands its table to the later of the two.',
        'The sealed protocol hides all of this. The organiser can switch to it.',
      ],
    },
    { heading: 'Your result', lines: [ownResult(plan, me)] },
  ]
}

export function disclosure(plan: ResolvedPlan, me: string): Section[] {
  const sections = plan.protocol === 'sealed' ? sealed(plan, me) : published(plan, me)
  const limits = [
    'Everyone sees the plan and who takes part.',
    'A result says something by itself: the people required at a meeting could make that time. Repeated runs with changed answers say more.',
    'All of this holds only if everyone runs Tacit unaltered and nobody pools what they see.',
  ]
  return [...sections, { heading: 'What cannot be hidden', lines: limits }]
}
