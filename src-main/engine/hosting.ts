/** The commands that are the organiser's alone. */
import type * as z from 'zod'
import type { commands } from '../../shared/api/api.ts'
import { InputError } from '../../shared/errors.ts'
import type { Overview } from '../session/model/overview.ts'
import type { Situation } from '../session/model/situation.ts'
import type { OrganiserState } from '../session/model/state.ts'
import { admit, refuse, requestsOf } from '../session/rules/organiser/admitting.ts'
import { replaceHolder, withTrustees } from '../session/rules/organiser/holders.ts'
import { withHosting } from '../session/rules/organiser/hosting.ts'
import { freeSeat, replan } from '../session/rules/organiser/replanning.ts'
import { confirmNearest, goAhead, runAgain } from '../session/rules/organiser/steering.ts'
import { changeOfPlan, exposesMore } from '../session/rules/send/consent.ts'
import { withKeys } from '../session/rules/send/making.ts'
import { overviewFor, type Answering } from './answering.ts'
import type { Plans } from './plans.ts'
import type { Trustees } from './trustees.ts'

type Name =
  | 'admit'
  | 'refuse'
  | 'removeParticipant'
  | 'updatePlan'
  | 'setHosting'
  | 'goAhead'
  | 'replaceHolder'
  | 'setTrustees'
  | 'runAgain'
  | 'confirmNearest'
export type HostingHandlers = { [C in Name]: (payload: z.output<(typeof commands)[C]>) => unknown }

type Decision = (state: OrganiserState, overview: Overview, situation: Situation) => OrganiserState

export function hostingHandlers(plans: Plans, answering: Answering, trustees: Trustees): HostingHandlers {
  const decide = (id: string, decision: Decision): void => {
    const session = plans.get(id)
    // Whatever the board has brought goes into the terms first.
    session.settle()
    const { state } = session
    if (state.role !== 'organiser') throw new InputError('Only the organiser can do that.')
    if (state.closed) throw new InputError('This plan is closed.')
    session.update(decision(state, overviewFor(session), session.look().situation))
  }
  /** For what changes who answers or what they answer. The organiser's own Send is renewed, unless the plan itself
   * changed or now exposes them to more. */
  const reshape = async (id: string, decision: Decision): Promise<void> => {
    let before: Overview | undefined
    decide(id, (state, overview, situation) => {
      if (situation.own.running !== undefined)
        throw new InputError('A run is under way. Wait for it to end, or stop it.')
      before = overview
      return withKeys(decision(state, overview, situation))
    })
    const session = plans.get(id)
    const after = overviewFor(session)
    if (!before?.send || changeOfPlan(before.scope, after.scope)) return
    if (!exposesMore(before.send, after, session.state.me)) await answering.renew(session)
  }

  return {
    admit: ({ id, peer }) =>
      decide(id, (state, overview, situation) => admit(state, peer, requestsOf(state, situation, overview))),
    refuse: ({ id, peer }) =>
      decide(id, (state, overview, situation) => refuse(state, peer, requestsOf(state, situation, overview))),
    removeParticipant: ({ id, seat }) =>
      reshape(id, (state, overview, { now }) => freeSeat(state, seat, overview, now)),
    updatePlan: ({ id, plan }) =>
      reshape(id, (state, overview, { now }) => replan(state, plan, overview, now)),
    replaceHolder: ({ id, seat, by }) =>
      reshape(id, (state, overview) => replaceHolder(state, seat, by, overview)),
    setTrustees: async ({ id, trustees: links }) => {
      const { state } = plans.get(id)
      if (state.role !== 'organiser') throw new InputError('Only the organiser can do that.')
      const chosen = await trustees.choose(links, state.source, state.terms)
      await reshape(id, (latest, overview) => withTrustees(latest, chosen, overview))
      await plans.get(id).quiet()
    },
    setHosting: ({ id, ...hosting }) => decide(id, (state) => withHosting(state, hosting)),
    goAhead: ({ id }) => decide(id, goAhead),
    runAgain: ({ id }) => decide(id, runAgain),
    confirmNearest: ({ id }) => decide(id, confirmNearest),
  }
}
