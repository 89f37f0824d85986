/** All that a plan's mail is written from. It is what the organiser knows, so no mail depends on anyone's answers. */
import type { PlanView } from '../../../shared/api/views.ts'
import { replyAddressOf, type Reader } from '../../../shared/mail/addressees.ts'
import { linkFor, type Need } from '../../../shared/mail/texts.ts'
import type { ResolvedPlan } from '../../../shared/plan/plan.ts'
import { machineZone } from '../../../shared/time/time.ts'
import { onPage, parseInvitation } from '../../network/invitation.ts'
import type { Overview } from '../../session/model/overview.ts'
import type { OrganiserState } from '../../session/model/state.ts'
import { addresseeOf } from '../../session/rules/mail-choices.ts'
import { personId } from '../../session/rules/names.ts'

export interface MailFacts {
  view: PlanView
  plan: ResolvedPlan
  now: number
  /** For readers whose own is not known. */
  zone: string
  replyTo?: string
  linkFor(seat: string): { link: string; pass?: string }
  /** The guests without whom the plan cannot go on. `since` tells one occasion from the next. */
  needs: { seat: string; need: Need; since: string }[]
  /** Each device that the organiser has agreed to, and where its seat was written to before. */
  newDevices: { peer: string; earlier: Reader }[]
}

function needsOf(
  { names }: OrganiserState,
  view: PlanView,
  { seats, current, running, unread, terms }: Overview,
): MailFacts['needs'] {
  // A run uses up a Send before its result is read.
  if (current || running !== undefined || unread.length > 0) return []
  const { kind, who = [] } = view.waitsFor ?? {}
  const waitsForApps = kind === 'holders' || kind === 'sealing'
  return seats.flatMap(({ id, sent, answerState, skipped }, index): MailFacts['needs'] => {
    const seat = personId(names, id)
    if (!sent || skipped || id === terms.organiser) return []
    if (answerState === 'lapsed' || answerState === 'spent') return [{ seat, need: 'send', since: sent.send }]
    const isAwaited = waitsForApps && who.includes(seat) && !view.seats[index].online
    return isAwaited
      ? [{ seat, need: 'open', since: `${sent.send} ${terms.since.results} ${terms.lastVerdict}` }]
      : []
  })
}

/** Undefined for a view that is not yet the organiser's view of a whole plan. */
export function mailFactsOf(
  state: OrganiserState,
  overview: Overview,
  view: PlanView,
  now: number,
): MailFacts | undefined {
  const { plan, hosting, preferences } = view
  if (!plan || !hosting) return undefined
  const onPages = {
    ...hosting,
    invitation: onPage(hosting.invitation),
    invitations: hosting.invitations?.map(({ seat, invitation }) => ({
      seat,
      invitation: onPage(invitation),
    })),
  }
  return {
    view,
    plan,
    now,
    zone: state.source.times?.zone ?? preferences.zone ?? machineZone(),
    replyTo: replyAddressOf(view),
    linkFor(seat) {
      const link = linkFor(onPages, seat)
      const { secret } = parseInvitation(link)
      return { link, pass: state.links.find((each) => each.secret === secret)?.pass }
    },
    needs: needsOf(state, view, overview),
    newDevices: (overview.terms.newDevices ?? []).flatMap(({ seat, peer, from }) => {
      const { id, listed, given: to = listed, zone, refuses } = addresseeOf(state, seat, [from])
      return to && !refuses ? { peer, earlier: { seat: id, to, zone } } : []
    }),
  }
}
