/** What a plan's schema cannot see. The organiser's app checks these, and so does every guest's. */
import { quoted } from '../checked.ts'
import { InputError } from '../errors.ts'
import { mostHolders } from '../privacy/holders.ts'
import { LIMITS } from '../limits.ts'
import { cellsOf } from '../privacy/openings.ts'
import { attends, planWindow, type ResolvedPlan } from './plan.ts'
import { checkSeries } from './series-checks.ts'
import { DAY } from '../time/time.ts'

function checkUnique(ids: string[], field: string): void {
  const repeated = ids.find((id, index) => ids.indexOf(id) !== index)
  if (repeated !== undefined) throw new InputError(`${field} has the id ${quoted(repeated)} twice`)
}

export function checkKnown(ids: string[], known: { id: string }[], field: string, kind: string): void {
  const unknown = ids.find((id) => !known.some((each) => each.id === id))
  if (unknown === undefined) return
  const choices = known.map(({ id }) => id).join(', ')
  throw new InputError(`${field} names the unknown ${kind} ${quoted(unknown)}. The plan has: ${choices}`)
}

function checkIds({ participants, meetings, rules }: ResolvedPlan): void {
  checkUnique(
    participants.map(({ id }) => id),
    'participants',
  )
  checkUnique(
    meetings.map(({ id }) => id),
    'meetings',
  )
  meetings.forEach(({ required, optional, observers = [] }, index) => {
    const field = `meetings[${index}]`
    checkKnown(required, participants, `${field}.required`, 'participant')
    checkKnown(optional, participants, `${field}.optional`, 'participant')
    checkUnique([...required, ...optional], `${field}, in required and optional,`)
    checkKnown(observers, participants, `${field}.observers`, 'participant')
    checkUnique([...required, ...optional, ...observers], `${field}, among its attendees and observers,`)
    if (required.length + optional.length === 0) throw new InputError(`${field}.required names nobody`)
  })
  rules.forEach((rule, index) => {
    const field = `rules[${index}].meetings`
    checkKnown(rule.meetings, meetings, field, 'meeting')
    checkUnique(rule.meetings, field)
    if (rule.kind === 'before' && rule.meetings.length !== 2)
      throw new InputError(`${field} must name exactly two meetings for the kind "before"`)
  })
}

function checkSizes(plan: ResolvedPlan): void {
  plan.meetings.forEach(({ starts }, index) => {
    if (starts.some((start, k) => k > 0 && start <= starts[k - 1]))
      throw new InputError(`meetings[${index}].starts are not in rising order`)
  })
  const [from, to] = planWindow(plan)
  if (to - from > LIMITS.years * 366 * DAY)
    throw new InputError(`meetings have starts that span more than the limit of ${LIMITS.years} years`, {
      reason: { code: 'span-too-long' },
    })
  const cells = cellsOf(plan.meetings.map(({ starts }) => starts.length))
  if (cells > LIMITS.pairCells)
    throw new InputError(
      `meetings need ${cells.toLocaleString('en')} cells in their pair tables, past the limit of ` +
        `${LIMITS.pairCells.toLocaleString('en')}. Use fewer days, fewer meetings or a longer step`,
      { reason: { code: 'too-many-cells' } },
    )
}

function checkProtocol({ protocol, participants, meetings, ifNone, search }: ResolvedPlan): void {
  if (protocol !== 'psyncbb') return
  if (ifNone) throw new InputError('ifNone needs the protocol sealed')
  if (meetings.some(({ observers }) => observers)) throw new InputError('observers needs the protocol sealed')
  if (search) throw new InputError('search "fixed" needs the protocol sealed')
  for (const { id, name } of participants) {
    const [one, other] = meetings.filter((meeting) => attends(meeting, id))
    if (other)
      throw new InputError(
        `protocol psyncbb takes only plans in which nobody attends two meetings, and ${name} attends ` +
          `${quoted(one.title)} and ${quoted(other.title)}. Use the protocol sealed`,
        { reason: { code: 'two-meetings-in-psyncbb', name } },
      )
  }
}

function checkConduct({ participants, meetings, protocol, holders, open, search }: ResolvedPlan): void {
  if (participants.length < 2 && !open)
    throw new InputError('participants must list at least two participants')
  if (open && meetings.length > 1) throw new InputError('open takes a plan with one meeting')
  if (holders === 'all' && open)
    throw new InputError('holders cannot be "all" in an open plan, since nobody knows yet who all are', {
      reason: { code: 'holders-need-first' },
    })
  if (Array.isArray(holders)) {
    checkKnown(holders, participants, 'holders', 'participant')
    checkUnique(holders, 'holders')
  }
  if (protocol === 'psyncbb' || holders === 'first') return
  if (holders === undefined && participants.length < 2)
    throw new InputError('holders must be "first" in an open plan that lists only its organiser', {
      reason: { code: 'holders-need-first' },
    })
  if (holders === undefined) return
  const count = (holders === 'all' ? participants : holders).length
  const most = mostHolders({ meetings, search })
  if (count < 2)
    throw new InputError('holders must name at least two participants', {
      reason: { code: 'holders-out-of-range', most },
    })
  const kind =
    meetings.length === 1 ? 'one meeting' : `several meetings${search ? ' and a fixed search' : ''}`
  if (count > most)
    throw new InputError(
      `holders names ${count} participants, and a plan with ${kind} takes at most ${most}`,
      { reason: { code: 'holders-out-of-range', most } },
    )
}

export function checkPlan(plan: ResolvedPlan): void {
  checkIds(plan)
  checkConduct(plan)
  checkSizes(plan)
  checkSeries(plan)
  checkProtocol(plan)
}
