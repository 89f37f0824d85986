/** Where a plan stands, for its card. */
import { fewNames, organiserName } from '../../shared/words/people.ts'
import type { PlanView } from '../../shared/api/views.ts'
import { waitText } from './waiting.ts'

interface Headline {
  label: string
  /** `caution` means that it waits for this user. */
  tone: 'good' | 'caution' | 'plain'
  text: string
}

const yours = (label: string, text: string): Headline => ({ label, tone: 'caution', text })
const theirs = (label: string, text: string): Headline => ({ label, tone: 'plain', text })

/** Answers are fixed while a time is being found, and once they have gone into one's agreed times. */
export function canAnswer({ phase, result }: PlanView): boolean {
  return phase !== 'solving' && phase !== 'closed' && !result?.meetings.length
}

export function mustSend(view: PlanView): boolean {
  return canAnswer(view) && !view.sent && !view.result
}

function afterResult(view: PlanView): Headline {
  const { result, seats, role, me } = view
  if (result?.status !== 'scheduled') {
    if (result?.nearest?.some(({ clash }) => clash))
      return yours('No time found', 'The nearest time is one that does not suit you.')
    return (role === 'organiser' ? yours : theirs)(
      'No time found',
      result?.proven === false
        ? 'The search found no schedule, but there may be one.'
        : 'No time suits everyone.',
    )
  }
  const away = seats.filter(({ withdrawn, id }) => withdrawn && id !== me)
  if (away.length > 0) return yours('Needs another time', `${fewNames(away)} can no longer make it.`)
  if (result.skipped?.includes(me)) return theirs('Left out', 'The plan went ahead without you.')
  return { label: 'Agreed', tone: 'good', text: 'The times are agreed.' }
}

export function headline(view: PlanView, zone: string): Headline {
  const requests = view.hosting?.requests ?? []
  if (view.problem?.kind === 'expired') return theirs('Expired', view.problem.message)
  if (view.problem?.kind === 'outdated') return theirs('Update needed', view.problem.message)
  if (view.phase === 'closed') return theirs('Ended', view.problem?.message ?? 'This plan has ended.')
  if (requests.length > 0) return yours('Someone is asking', `${fewNames(requests)} would like to join.`)
  if (view.choice) return yours('Your turn', 'The invitation has opened. Say who you are.')
  if (!view.plan || !view.me) return theirs('Not reached yet', 'Tacit keeps trying to open this invitation.')
  if (view.phase === 'solving') return theirs('Finding a time', 'The apps are working it out.')
  if (view.result) return afterResult(view)
  if (view.answeredElsewhere) return theirs('Sent elsewhere', 'You have answered on another device.')
  if (!view.sent) return yours('Your turn', view.change ?? 'Give your times, and send them.')
  return theirs('Sent', waitText(view, zone) ?? `Sent to the plan of ${organiserName(view)}.`)
}
