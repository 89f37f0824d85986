/** Where a plan stands, for its card and its footer. */
import type { PlanView } from '../../shared/views.ts'
import { fewNames } from '../format/people.ts'

export interface Standing {
  label: string
  /** `caution` means that it waits for this user. */
  tone: 'good' | 'caution' | 'plain'
  text: string
}

const yours = (label: string, text: string): Standing => ({ label, tone: 'caution', text })
const theirs = (label: string, text: string): Standing => ({ label, tone: 'plain', text })

export function organiserName({ seats, organiser }: PlanView): string {
  return seats.find(({ id }) => id === organiser)?.name ?? 'the organiser'
}

function awaited({ seats }: PlanView): string {
  const steps = [
    { people: seats.filter(({ joined }) => !joined), to: 'join' },
    { people: seats.filter(({ accepted }) => !accepted), to: 'accept' },
    { people: seats.filter(({ online }) => !online), to: 'come online' },
  ]
  const step = steps.find(({ people }) => people.length > 0)
  return step ? `Waiting for ${fewNames(step.people)} to ${step.to}.` : 'Everyone is ready.'
}

export function standing(view: PlanView): Standing {
  const requests = view.hosting?.requests ?? []
  if (requests.length > 0) return yours('Someone is asking', `${fewNames(requests)} would like to join.`)
  return phaseStanding(view)
}

export function phaseStanding(view: PlanView): Standing {
  switch (view.phase) {
    case 'knocking':
      return theirs('Asked to join', `Waiting for ${organiserName(view)} to let you in.`)
    case 'gathering':
      return view.answered ? theirs('Gathering', awaited(view)) : yours('Add your times', awaited(view))
    case 'reviewing':
      return yours('Your turn', view.change ?? 'Everyone has joined. Accept when your times are right.')
    case 'waiting':
      return theirs('Accepted', awaited(view))
    case 'solving':
      return theirs('Finding a time', 'The apps are working it out.')
    case 'done':
      return view.result?.status === 'scheduled'
        ? { label: 'Scheduled', tone: 'good', text: 'The schedule is agreed.' }
        : yours('No time found', 'Widen the dates or relax some answers.')
    case 'closed':
      return theirs('Closed', view.problem?.message ?? 'This plan has ended.')
  }
}
