/**
 * Every sentence that says who can learn what, written from a person's exposure: the promise beside the form, a few
 * lines before Send, and the full sheet behind them. No other file makes such a claim.
 */
import { exposureOf, type Exposure } from './exposure.ts'
import { bitsOfResult } from './openings.ts'
import { CUTS_PER_SEND, RESULTS_PER_SEND } from './holders.ts'
import { attends, isTold, observes, type Participant, type ResolvedPlan } from '../plan/plan.ts'
import { listed } from '../words/text.ts'
import { trusteeText } from '../api/trustees.ts'
import type { Holders } from '../api/views.ts'

/** What every person is told before an exact search, wherever it is offered or begun. */
export const EXACT_SEARCH_RISK = 'one changed app among those that find the time could read all your answers'

const MAIL_SHOWS =
  'The relay and mail servers see addresses, titles, agreed times and the link, which opens the plan.'
export const MAIL_RISK = `E-mail is not private. ${MAIL_SHOWS} They see no answers.`
const MAIL_RISK_TO_GUEST = `${MAIL_RISK} An address that you give, and your time zone, go to the organiser. You can refuse all e-mail.`

export interface Section {
  heading: string
  lines: string[]
  /** Someone's answers are exposed, so it must stand out. */
  warning?: boolean
}

/** Names people to the reader, who is "you". */
function namesToReader(people: Participant[], me: string): string {
  return listed(people.map(({ id, name }) => (id === me ? 'you' : name)))
}

/** As in "You see" or "Finance sees". */
function subject({ id, name }: Participant, me: string, verb: string): string {
  return id === me ? `You ${verb}` : `${name} ${verb}s`
}

function ownResult(plan: ResolvedPlan, me: string): string {
  const own = plan.meetings.filter((meeting) => isTold(meeting, me))
  if (own.length === 0) return 'You attend no meeting, so your result says only whether a schedule was found.'
  const titles = listed(own.map(({ title }) => `“${title}”`))
  return `You learn the ${own.length > 1 ? 'times' : 'time'} of ${titles}, or that there is no schedule.`
}

/** Those of the lines that apply. */
const lines = (...all: (string | false)[]): string[] => all.filter((line) => line !== false)

/** The holders by name, with "you" for the reader, then the trustees, and then words for the places that are open. */
function holderNames({ participants }: ResolvedPlan, me: string, holders: Holders): string[] {
  const { ids, open, trustees = [] } = holders
  const nameOf = (id: string): string => participants.find((each) => each.id === id)?.name ?? id
  return [
    ...ids.map((id) => (id === me ? 'you' : nameOf(id))),
    ...trustees.map(trusteeText),
    ...(open > 0 && ids.length < 2 ? ['the first to answer from another organization'] : []),
    ...(open > 0 && ids.length + open > 2 ? ['perhaps one more guest, not yet known'] : []),
  ]
}

const otherHolders = (plan: ResolvedPlan, me: string, holders: Holders): string[] =>
  holderNames(plan, me, holders).filter((_, at) => holders.ids[at] !== me)

/** One sentence, without its full stop. */
function whoCanRead(exposure: Exposure, plan: ResolvedPlan, me: string, holders: Holders): string {
  if (exposure.readers.length === 0)
    return 'Your answers are sent only in a scrambled form that nobody else can read'
  if (exposure.counts) return `This plan uses the exact search, so ${EXACT_SEARCH_RISK}`
  const others = otherHolders(plan, me, { ...holders, ids: holders.sealedTo ?? holders.ids, open: 0 })
  if (exposure.readers[0].includes(null)) others.push('another guest')
  return `Your answers could be read if ${listed(others)} worked together`
}

function trusteeLines({ ids, trustees }: Holders, me: string): string[] {
  if (!trustees) return []
  return lines(
    'A trustee is a server that attends nothing. It reads the plan as a guest does, and is told whether a schedule was found, but no time.',
    !ids.includes(me) &&
      (ids.length > 0
        ? 'If the organiser’s own organization runs the trustee, take the two for one party, which could read your answers.'
        : 'If one organization runs both trustees, take the two for one party, which could read your answers.'),
    trustees.some(({ checked }) => checked) &&
      'Your app has checked over TLS that a trustee runs at the host that is shown. Its name proves nothing, so go by the host.',
    trustees.some(({ checked }) => !checked) &&
      'Your app could not check where an unchecked trustee runs. It could be anyone’s, the organiser’s too.',
  )
}

function whatIsLearnt(exposure: Exposure, plan: ResolvedPlan, me: string): string {
  const observers = plan.participants.filter(({ id }) => exposure.toldOthers.some((told) => told.id === id))
  const who =
    observers.length > 0 ? `${namesToReader(observers, me)} and the people you meet` : 'The people you meet'
  return exposure.counts
    ? `${who} learn the time that is found, and the search itself shows a good deal about when you are free.`
    : `${who} learn the time that is found, and so a little about when you are free.`
}

function adviceOnHolders({ meetings }: ResolvedPlan, { trustees }: Holders): string | false {
  const isOne = meetings.length === 1
  if (trustees) return isOne && 'If you would trust neither of them, keep your answers on this device.'
  const remedy = isOne
    ? 'If you doubt that, keep your answers on this device.'
    : 'Compare the safety words with a holder whom you trust.'
  return `Nothing ties an app to a person, so an organiser could invent a holder. ${remedy}`
}

function answersSection(exposure: Exposure, plan: ResolvedPlan, me: string, holders: Holders): Section {
  const canBeRead = exposure.readers.length > 0
  const isExact = exposure.counts
  return {
    heading: isExact ? 'One changed app could read your answers' : 'Your answers',
    ...(isExact && { warning: true }),
    lines: lines(
      `${whoCanRead(exposure, plan, me, holders)}.`,
      `The time is found by ${listed(holderNames(plan, me, holders))}. These are the holders. Each gets only scrambled shares, which say nothing alone.`,
      ...trusteeLines(holders, me),
      canBeRead &&
        `${isExact ? 'A changed app' : 'Pooling their shares'} would show each person’s answers, yours included, for these dates. It would show no event titles.`,
      isExact && 'The fixed search does not have this weakness. The organiser can switch to it.',
      canBeRead && adviceOnHolders(plan, holders),
      plan.hideGuests === true &&
        !holders.trustees &&
        'The guests are hidden from each other, so a guest cannot check who the other holders are.',
      [...holders.ids, ...holders.volunteers].includes(me) && 'Your app must be online for the result.',
    ),
  }
}

/** Completes "told only to the people at the meeting". */
function observersText({ participants, meetings }: ResolvedPlan, me: string): string {
  const observers = participants.filter(({ id }) => meetings.some((meeting) => observes(meeting, id)))
  if (observers.length === 0) return ''
  const areAlike = meetings.every((meeting) => observers.every(({ id }) => isTold(meeting, id)))
  return `, and ${areAlike ? '' : 'for some meetings '}to ${namesToReader(observers, me)}, without attending`
}

function resultSection(exposure: Exposure, plan: ResolvedPlan, me: string): Section {
  const several = plan.meetings.length > 1
  const meetsOneOther = plan.meetings.some(
    (meeting) => attends(meeting, me) && meeting.required.length + meeting.optional.length === 2,
  )
  return {
    heading: 'What a result shows',
    lines: lines(
      ownResult(plan, me),
      `${several ? 'Each time' : 'The time'} is told only to the people at ${several ? 'that' : 'the'} meeting${observersText(plan, me)}.`,
      plan.search === 'fixed' && 'Everyone is told whether the schedule is sure to be the best.',
      plan.ifNone === 'nearest' &&
        `If no schedule suits everyone, each person is shown their own meetings in the nearest one, and whether each suits everyone${several ? '; the organiser learns that of every meeting' : ''}. Only someone who clashes is told that it is them, but with two people at a meeting, that follows.`,
      plan.ifNone === 'nearest' &&
        'The nearest schedule takes a busy working hour before an evening or a night, so it says a little about your hours. If you reply to it, the others can see that you sent again.',
      exposure.counts &&
        'The holders also learn how many options survive each step of the search. That can show how many times are open for a meeting, even for one person, and with few people it can narrow a calendar down a long way. Everyone can tell how long the search took.',
      !exposure.counts &&
        'Nothing else is opened, and what the apps send does not depend on anyone’s answers.',
      meetsOneOther &&
        'With two people at a meeting, a result says a good deal about the other: each better time did not suit them.',
    ),
  }
}

/** What a changed app can learn where one holder is honest. */
function limitsOfCheats(exposure: Exposure, plan: ResolvedPlan, me: string): string[] {
  if (exposure.counts)
    return ['A holder can change its app so that the search spells out whole calendars. Nobody would notice.']
  const bits = bitsOfResult(exposure)
  const starts = new Set(plan.meetings.flatMap((meeting) => (attends(meeting, me) ? meeting.starts : [])))
    .size
  return lines(
    `If ${exposure.readers.length === 0 ? 'your own app' : 'one holder'} is honest, a changed app learns at most ${bits} bits from a result, and who objected to it. It may choose which bits.${plan.meetings.length > 1 ? ' A guest who is added with a meeting of their own adds that meeting’s bits.' : ''}`,
    starts > 0 &&
      RESULTS_PER_SEND * bits >= starts &&
      `One Send allows ${RESULTS_PER_SEND * bits} such bits, and you answer for ${starts} ${starts === 1 ? 'start' : 'starts'}. A changed holder could spend them on your calendar alone, and learn at each start whether you are free.`,
  )
}

function cheatsSection(exposure: Exposure, plan: ResolvedPlan, me: string): Section {
  return {
    heading: 'If someone cheats',
    lines: [
      ...limitsOfCheats(exposure, plan, me),
      'A cheat can also spoil the result. Your app objects to a time that you ruled out, so with each result a cheat can learn one answer of its choice from each person.',
      'Within one result, everyone at a meeting gets the same time. Whoever keeps the plan could hide a later result from you, so each has a number that you can compare.',
      `Sending allows ${RESULTS_PER_SEND} results${exposure.counts ? `, and ${CUTS_PER_SEND} searches that are cut short` : ''}. After that you are asked again. Others may join, leave or change their answers meanwhile.`,
    ],
  }
}

function sealed(plan: ResolvedPlan, me: string, holders: Holders): Section[] {
  const exposure = exposureOf(plan, me, holders)
  return [
    answersSection(exposure, plan, me, holders),
    resultSection(exposure, plan, me),
    cheatsSection(exposure, plan, me),
  ]
}

/** What the first agent reads from the totals when all attend one meeting, so that it knows each one's slot. */
function totalsBySlot({ participants, meetings }: ResolvedPlan, me: string): string | false {
  const [first, ...rest] = participants
  const others = rest.filter(({ id }) => attends(meetings[0], id))
  if (meetings.length > 1 || others.length === 0 || !attends(meetings[0], first.id)) return false
  if (others.length > 1)
    return `${subject(first, me, 'see')} the summed answers of ${namesToReader(others, me)}, time by time, and which times one of them rules out.`
  const whose = others[0].id === me ? 'your whole calendar' : `the whole calendar of ${others[0].name}`
  return `${subject(first, me, 'see')} ${whose} for these dates: which times are ruled out and how well the others suit, though no event titles.`
}

/** Agents try their values in the open, so all who come later see them. */
function triesSeen({ participants, meetings }: ResolvedPlan, me: string): string | false {
  const turn = participants.findIndex(({ id }) => id === me)
  const later = participants.slice(turn + 1)
  if (later.length === 0 || !meetings.some((meeting) => attends(meeting, me))) return false
  return `${namesToReader(later, me)} ${later.length > 1 ? 'see' : 'sees'} each time that your app tries, and so can tell when you are free.`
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
        `The apps take turns: ${namesToReader(order, me)}. Each sees the times that those before it try, and so when they are free${several ? ' and which times they prefer' : ''}. It also sees whether those after it can make a time that it tries.`,
        `${subject(order[order.length - 1], me, 'learn')} the whole final schedule, everyone’s times included.`,
        `${subject(order[0], me, 'learn')} the total cost of every complete schedule that is tried.`,
        // Pruning begins at the fourth agent, and the last never prunes.
        order.length > 4 &&
          `${subject(order[1], me, 'learn')} which partial schedules are given up as too costly.`,
        several &&
          'A wish about a meeting whose people all come later in that order is shown to the first of them.',
        'All of this assumes unchanged apps, and that nobody pools what they see. Everyone must be online at once.',
        'The sealed protocol shows far less. The organiser can switch to it.',
      ),
    },
    { heading: 'Your result', lines: [ownResult(plan, me)] },
  ]
}

function unprotected({ hideGuests }: ResolvedPlan, { trustees }: Holders): Section {
  return {
    heading: 'What cannot be hidden',
    lines: [
      hideGuests
        ? 'The organiser sees who takes part. Guests see how many do, the shape of the plan, the holders’ network addresses, and each app’s identity, which someone who has been in another plan with you could recognise.'
        : 'Everyone with the link sees the plan, who takes part, and their network addresses.',
      'They also see when each app is online, answers, or changes its answers. ' +
        (trustees
          ? 'A relay sees sizes, times and who connects. Whoever runs a trustee can also read the plan.'
          : 'A relay sees sizes, times and who connects, but no answers, and no names unless it carries mail.'),
      MAIL_RISK_TO_GUEST,
      'A result says something by itself: the people required at a meeting could make that time. Several results from changed answers say more.',
    ],
  }
}

function pageSection(host: string): Section {
  return {
    heading: 'This page',
    lines: [
      `This page comes from ${host}, which could alter it and read what you enter. All else that is said here holds only for an unaltered page. The desktop app does not depend on that host.`,
      'The host sees your network address. Unaltered, the page sends it nothing of your answers.',
      'Your answers stay in this browser, unencrypted, until you choose “Forget this plan on this device”.',
    ],
  }
}

/** The full sheet, told to one participant. `host` serves the page that they answer in, if they answer in one. */
export function disclosure(plan: ResolvedPlan, me: string, holders: Holders, host?: string): Section[] {
  return [
    ...(host ? [pageSection(host)] : []),
    ...(plan.protocol === 'sealed' ? sealed(plan, me, holders) : published(plan, me)),
    unprotected(plan, holders),
  ]
}

/** The two sentences before Send: who could read one's answers, and what others learn. */
export function inBrief(plan: ResolvedPlan, me: string, holders: Holders, host?: string): [string, string] {
  const exposure = exposureOf(plan, me, holders)
  const isSealed = plan.protocol === 'sealed'
  const readers = isSealed
    ? whoCanRead(exposure, plan, me, holders)
    : 'The others see a good deal of your answers'
  const page =
    !isSealed || exposure.counts
      ? `, and ${host} could read them by altering this page`
      : `, ${exposure.readers.length > 0 ? 'or if' : 'unless'} ${host} altered this page`
  return [
    `${readers}${host ? page : ''}.`,
    isSealed ? whatIsLearnt(exposure, plan, me) : published(plan, me)[0].lines[0],
  ]
}

/** One line for the organiser's form, and wherever a plan is introduced. `reader` is called "you". */
export function promiseOf(plan: ResolvedPlan, holders: Holders, reader = ''): string {
  if (plan.protocol === 'psyncbb')
    return 'This plan shows people a good deal of each other’s calendars and times.'
  // No participant has the empty id, so this is the exposure of someone who holds nothing.
  const exposure = exposureOf(plan, '', holders)
  const found = holders.trustees ? `The time is found by ${listed(holderNames(plan, reader, holders))}. ` : ''
  if (exposure.counts) return `${found}This plan uses the exact search, so ${EXACT_SEARCH_RISK}.`
  if (found) return `${found}Neither can read anyone’s answers alone, but the two together could.`
  const pool = exposure.readers[0].length > 2 ? 'all the' : 'both'
  return `Nobody is shown anyone’s answers, unless ${pool} apps that find the time are made to pool them.`
}
