import type { PlanView } from '../../shared/views.ts'

export const STEPS = { times: 'Your times', lobby: 'Lobby', result: 'Result' }
export type Step = keyof typeof STEPS

/** Those that can be opened now. Answers are fixed during a run and once there is a schedule. */
export function stepsOf({ phase, result }: PlanView, attending: boolean): Step[] {
  const fixed = phase === 'solving' || phase === 'closed' || result?.status === 'scheduled'
  return [
    ...(attending && !fixed ? (['times'] as const) : []),
    'lobby',
    ...(phase === 'solving' || result ? (['result'] as const) : []),
  ]
}

/** An organiser first needs the invitation; a guest, to answer. */
export function firstStep({ role, phase, answered }: PlanView): Step {
  return answered || phase === 'waiting' || (role === 'organiser' && phase === 'gathering')
    ? 'lobby'
    : 'times'
}
