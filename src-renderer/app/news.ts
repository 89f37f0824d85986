import type { PlanView } from '../../shared/views.ts'

/** What deserves a desktop notification. It may show on a locked screen, so it holds no times. */
export function news(before: PlanView, after: PlanView): string | undefined {
  const known = before.hosting?.requests.map(({ peer }) => peer) ?? []
  const request = after.hosting?.requests.find(({ peer }) => !known.includes(peer))
  if (request) return `${request.name} asks to join.`
  if (after.phase === before.phase) return undefined
  if (after.phase === 'done')
    return after.result?.status === 'scheduled' ? 'The schedule is agreed.' : 'No schedule was found.'
  if (after.phase === 'closed') return after.problem?.kind === 'left' ? undefined : after.problem?.message
  if (after.phase === 'reviewing')
    return after.change ? `${after.change} Please accept again.` : 'Everyone has joined. You can accept now.'
  return before.phase === 'knocking' ? 'You are in. Add your times.' : undefined
}
