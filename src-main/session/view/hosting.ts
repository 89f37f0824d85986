/** What only the organiser is shown of a plan. */
import { formatTrusteeLink } from '../../../shared/api/connection.ts'
import type { Hosting } from '../../../shared/api/views.ts'
import { formatInvitation, webInvitation } from '../../network/invitation.ts'
import type { Overview } from '../model/overview.ts'
import type { Situation } from '../model/situation.ts'
import type { OrganiserState } from '../model/state.ts'
import { addresseesOf } from '../rules/mail-choices.ts'
import { personId } from '../rules/names.ts'
import { requestsOf } from '../rules/organiser/admitting.ts'
import { sourceOf } from '../rules/organiser/replanning.ts'
import { canGoAhead } from '../rules/organiser/steering.ts'
import { linkTo } from '../rules/trustees.ts'
import type { ViewFacts } from './snapshot.ts'

export function invitationsOf(
  state: OrganiserState,
  { addresses, relays }: Pick<ViewFacts, 'addresses' | 'relays'>,
): Pick<Hosting, 'invitation' | 'invitations' | 'local'> {
  const links = state.links
    .filter(({ kind }) => kind === 'invitation')
    .map(({ secret, seat }) => {
      const invitation = formatInvitation({
        plan: state.id,
        secret,
        organiserPeer: state.self,
        addresses,
        relays,
      })
      return {
        seat: seat && personId(state.names, seat),
        invitation: webInvitation(invitation) ?? invitation,
      }
    })
  const own = links.flatMap(({ seat, invitation }) => (seat === undefined ? [] : { seat, invitation }))
  return {
    invitation: (links.find(({ seat }) => seat === undefined) ?? links[0]).invitation,
    invitations: state.terms.plan.hideGuests ? own : undefined,
    local: relays.length === 0,
  }
}

export function hostingOf(
  state: OrganiserState,
  situation: Situation,
  overview: Overview,
  facts: ViewFacts,
): Hosting {
  const { letters = [] } = facts
  return {
    source: sourceOf(state),
    ...invitationsOf(state, facts),
    announce: state.announce,
    autoAdmit: state.terms.autoAdmit,
    requests: requestsOf(state, situation, overview).map(
      ({ peer, seat, name, organization, invited, newDevice }) => ({
        peer,
        seat,
        name,
        organization,
        invited,
        newDevice,
      }),
    ),
    trustees: (state.terms.trustees ?? []).map((trustee) => formatTrusteeLink(linkTo(state, trustee))),
    canGoAhead: !state.closed && canGoAhead(overview, situation.now),
    mail: { automatic: state.mailAccess !== undefined, addressees: addresseesOf(state, overview), letters },
  }
}
