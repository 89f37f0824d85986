/** Why a plan cannot work, in the form's words. The engine's own messages name the fields of a plan file. */
import { InputError, messageOf, type Reason } from '../../shared/errors.ts'
import { LIMITS } from '../../shared/limits.ts'

const FEWER = 'Offer fewer days, shorter hours or fewer times.'
const MORE_ROOM = 'Add days or hours, or shorten meetings and gaps.'

/** `titles` are those of the plan's meetings. */
export function faultText(error: unknown, titles: string[]): string {
  const worded = error instanceof InputError && error.reason && reasonText(error.reason, titles)
  const message = messageOf(error)
  return worded || (message.endsWith('.') ? message : `${message}.`)
}

function reasonText(reason: Reason, titles: string[]): string | undefined {
  switch (reason.code) {
    case 'hours-reversed':
      return 'The hours must end after they begin.'
    case 'no-weekday':
      return `None of the chosen weekdays falls from ${reason.from} to ${reason.to}.`
    case 'span-too-long':
      return `The dates span more than the limit of ${LIMITS.years} years.`
    case 'too-many-starts':
      return `“${titles[reason.meeting]}” has more than the limit of ${LIMITS.starts.toLocaleString('en')} possible times. ${FEWER}`
    case 'meeting-too-long':
      return `“${titles[reason.meeting]}” lasts ${reason.minutes} minutes, which does not fit in the hours.`
    case 'too-many-cells':
      return `This many meetings cannot each have so many possible times. ${FEWER}`
    case 'meetings-overlap':
      return `The meetings that share a required attendee cannot all fit without overlapping. ${MORE_ROOM}`
    case 'rule-unmet':
      return `The rule (${reason.text}) cannot be met at these times${reason.rule > 0 ? ' together with the rules above it' : ''}. ${MORE_ROOM}`
    case 'holders-out-of-range':
      return `Choose ${reason.most > 2 ? `from two to ${reason.most}` : 'two'} apps to find the time.`
    case 'holders-need-first':
      return 'On an open list, the time is found by your app and that of the first guest to answer.'
    case 'two-meetings-in-psyncbb':
      return `P-SyncBB takes only plans in which nobody attends two meetings, and ${reason.name} does. Use the sealed protocol.`
    case 'series-past-period':
      return `The dates are those of a series’ first meeting, so they must fit in ${reason.days} days.`
    case 'series-too-long':
      return `The series would last more than the limit of ${LIMITS.years} years.`
    case 'series-too-close':
      return reason.clockChange
        ? `When the clocks change, “${reason.second}” could come too close after “${reason.first}”. Choose dates within one working week, another gap, or fewer repeats.`
        : `“${reason.first}” could come too close to the next “${reason.second}”. Use fewer days or a shorter gap.`
    case 'seat-taken':
      return undefined
  }
}
