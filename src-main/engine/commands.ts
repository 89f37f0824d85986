/** The commands about plans that the organiser and guests share. The organiser's own are in hosting.ts. */
import type * as z from 'zod'
import type { Command, commands, Payload, Reply } from '../../shared/api/api.ts'
import { leave } from '../session/rules/guest.ts'
import { organiserState } from '../session/rules/organiser/hosting.ts'
import { Joining, type SeatRequest } from './joining.ts'
import { needsApp, relaysForPlans, type Parts } from './parts.ts'
import { whyNotEntrusted } from './trustees.ts'
import type { Pieces, Views } from './views.ts'

export type Handlers = {
  [C in Command]: (
    payload: z.output<(typeof commands)[C]>,
  ) => Reply<C> extends undefined ? unknown : Reply<C> | Promise<Reply<C>>
}

type Starting = 'findTrustee' | 'createPlan' | 'preview' | 'join' | 'openInvitation' | 'chooseSeat'
type Answer =
  'setPreferences' | 'setOpenPlace' | 'setMailChoice' | 'accept' | 'withdraw' | 'decline' | 'relent'
type Other = 'sync' | 'stop' | 'leave' | 'deletePlan'

export function planHandlers(
  parts: Parts,
  pieces: Pieces,
  views: Views,
): Pick<Handlers, Starting | Answer | Other> {
  const { settings, network, now } = parts
  const { plans, calendars, answering, freshness, trustees, mail } = pieces
  const joining = new Joining(plans, parts)

  const createPlan: Handlers['createPlan'] = async (request) => {
    const { plan, as, trustees: links = parts.trustees ?? [], mail: sendsMail, ...hosting } = request
    const mailAccess = sendsMail ? (mail ?? needsApp()).access() : undefined
    const chosen = await trustees.choose(links, plan)
    const here = { self: network.id, relays: relaysForPlans(parts), now: now() }
    const session = plans.add({ ...organiserState(plan, as, here, hosting, chosen), mailAccess })
    // An invitation that names a relay is of use only once the relay knows this peer, and has the board.
    await plans.wiring.update()
    if (network.relays().some(({ state }) => state === 'ready')) await session.quiet()
    // Every Send is final only if the trustees' keys are on the board before there is an invitation.
    const trouble = whyNotEntrusted(session)
    if (trouble) {
      await plans.delete(session.state.id)
      throw new Error(trouble)
    }
    return views.plan(session)
  }

  const seatRequestOf = ({
    as,
    name,
    organization,
    newDevice,
  }: Omit<Payload<'chooseSeat'>, 'id'>): SeatRequest => {
    const { profile } = settings.values
    return { as, name: name ?? profile?.name, organization: organization ?? profile?.organization, newDevice }
  }

  return {
    findTrustee: ({ link }) => trustees.find(link),
    createPlan,
    preview: (target) => joining.preview(target),
    join: async (request) =>
      views.plan(await joining.join(request.target, seatRequestOf(request), request.keep)),
    openInvitation: async (target) => views.plan(await joining.open(target)),
    chooseSeat: (request) => joining.choose(plans.get(request.id), seatRequestOf(request)),

    setPreferences: ({ id, preferences }) => {
      answering.setPreferences(plans.get(id), preferences)
      // The same preferences can give other answers now, if a calendar has changed.
      freshness.outdate(plans.get(id))
    },
    setOpenPlace: ({ id, take }) => answering.setOpenPlace(plans.get(id), take),
    setMailChoice: ({ id, ...choice }) => answering.setMailChoice(plans.get(id), choice),
    accept: ({ id, terms, hold }) => answering.send(plans.get(id), terms, hold),
    withdraw: ({ id, meeting }) => answering.withdraw(plans.get(id), meeting),
    decline: ({ id }) => answering.decline(plans.get(id)),
    relent: ({ id }) => answering.relent(plans.get(id)),

    sync: async ({ id }) => {
      await plans.get(id).quiet()
      await Promise.all([calendars.settled(), mail?.settled(id)])
    },
    stop: ({ id }) => plans.get(id).stop(),
    leave: ({ id, retry }) => plans.get(id).update(leave(plans.get(id).state, retry)),
    deletePlan: ({ id }) => plans.delete(id),
  }
}
