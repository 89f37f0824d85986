/** The commands that are the organiser's alone. */
import type { z } from 'zod'
import type { commands } from '../../shared/api.ts'
import { InputError } from '../../shared/errors.ts'
import { admitting, refusing, requestsOf } from '../session/organiser/admitting.ts'
import { changeOfPlan, exposesMore } from '../session/consent.ts'
import { withHosting } from '../session/organiser/hosting.ts'
import { checkEveryoneCanFollow, removing, replanning } from '../session/organiser/replanning.ts'
import { confirming, goingAhead, replacingHolder, runningAgain } from '../session/organiser/steering.ts'
import { withKeys } from '../session/sending.ts'
import type { OrganiserRecord } from '../session/stored/record.ts'
import type { Situation, Survey } from '../session/survey.ts'
import { surveyFor, type Answering } from './answering.ts'
import type { Plans } from './plans.ts'

type Name =
  | 'admit'
  | 'refuse'
  | 'removeParticipant'
  | 'updatePlan'
  | 'setHosting'
  | 'goAhead'
  | 'replaceHolder'
  | 'runAgain'
  | 'confirmNearest'
export type HostingHandlers = { [C in Name]: (payload: z.output<(typeof commands)[C]>) => unknown }

type Decision = (record: OrganiserRecord, survey: Survey, situation: Situation) => OrganiserRecord

export function hostingHandlers(plans: Plans, answering: Answering): HostingHandlers {
  const decide = (id: string, decision: Decision): void => {
    const session = plans.get(id)
    // Whatever the board has brought goes into the terms first.
    session.settle()
    const { record } = session
    if (record.role !== 'organiser') throw new InputError('Only the organiser can do that.')
    if (record.closed) throw new InputError('This plan is closed.')
    const survey = surveyFor(session)
    const { situation } = session.look()
    const decided = decision(record, survey, situation)
    checkEveryoneCanFollow(decided, survey, situation)
    session.update(decided)
  }
  /** For what changes who answers or what they answer. The organiser's own Send is renewed, unless the plan itself
   * changed or now exposes them to more. */
  const reshape = async (id: string, decision: Decision): Promise<void> => {
    let before: Survey | undefined
    decide(id, (record, survey, situation) => {
      if (situation.own.running !== undefined)
        throw new InputError('A run is under way. Wait for it to end, or stop it.')
      before = survey
      return withKeys(decision(record, survey, situation))
    })
    const session = plans.get(id)
    const { plan, scope, places } = surveyFor(session)
    if (!before?.send || changeOfPlan(before.scope, scope)) return
    if (!exposesMore(before.send, { plan, scope, holders: places }, session.record.me))
      await answering.renew(session)
  }

  return {
    admit: ({ id, peer }) =>
      decide(id, (record, survey, situation) =>
        admitting(record, peer, requestsOf(record, situation, survey)),
      ),
    refuse: ({ id, peer }) =>
      decide(id, (record, survey, situation) =>
        refusing(record, peer, requestsOf(record, situation, survey)),
      ),
    removeParticipant: ({ id, seat }) =>
      reshape(id, (record, survey, { now }) => removing(record, seat, survey, now)),
    updatePlan: ({ id, plan }) =>
      reshape(id, (record, survey, { now }) => replanning(record, plan, survey, now)),
    replaceHolder: ({ id, seat, by }) =>
      reshape(id, (record, survey) => replacingHolder(record, seat, by, survey)),
    setHosting: ({ id, ...hosting }) => decide(id, (record) => withHosting(record, hosting)),
    goAhead: ({ id }) => decide(id, goingAhead),
    runAgain: ({ id }) => decide(id, runningAgain),
    confirmNearest: ({ id }) => decide(id, confirming),
  }
}
