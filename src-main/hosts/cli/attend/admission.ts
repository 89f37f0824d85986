/** Asks an organiser whether to admit those who ask for a seat. */
import type { PlanView, RequestView } from '../../../../shared/api/views.ts'
import { orStepBack, unlessOvertaken, type Attendance } from './attendance.ts'

/** A new device takes over a seat, so it is agreed to only with --admit. */
export const nextRequest = ({ hosting }: PlanView): RequestView | undefined =>
  hosting?.requests.find(({ newDevice }) => !newDevice)

export class Admission {
  private introduced: string | undefined

  constructor(private readonly attendance: Attendance) {}

  async ask(view: PlanView, request: RequestView): Promise<void> {
    const { id, api, options, output, questions } = this.attendance
    const { peer, name, organization, seat, invited } = request
    if (this.introduced !== peer) output.emit({ event: 'request', ...request })
    this.introduced = peer
    const who = `${name}${organization ? ` of ${organization}` : ''}, who ${invited ? 'holds the invitation' : 'found the plan nearby'},`
    // Under --yes, only someone once refused or removed is still asking.
    const answer =
      !options.yes &&
      (await orStepBack(this.attendance, () => questions.poll(peer, `Admit ${who} as ${seat}?`)))
    if (answer !== undefined)
      await unlessOvertaken(api, view, api.call(answer ? 'admit' : 'refuse', { id, peer }))
  }
}
