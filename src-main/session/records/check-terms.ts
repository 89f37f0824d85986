/** What the schema of the terms cannot see. Every reader checks this before it believes them. */
import { InputError } from '../../../shared/errors.ts'
import { checkKnown, checkPlan } from '../../../shared/plan/checks.ts'
import { mostHolders } from '../../../shared/privacy/holders.ts'
import { checkRelayAddress } from '../../network/address.ts'
import { holderIds, seatOf, trusteeIn, type Terms } from '../model/terms.ts'

function checkTrustees(terms: Terms): void {
  const { trustees = [], plan, seats } = terms
  const peers = trustees.map(({ peer }) => peer)
  for (const [index, { peer, address }] of trustees.entries()) {
    checkRelayAddress(address)
    const isParticipant = seats.includes(peer) || plan.participants.some(({ id }) => id === peer)
    if (
      plan.protocol === 'psyncbb' ||
      isParticipant ||
      !holderIds(terms).includes(peer) ||
      peers.indexOf(peer) < index
    )
      throw new InputError('the trustees do not fit the plan')
  }
}

/** Throws unless the terms are sound, and seat the organiser. */
export function checkTerms(terms: Terms, organiserPeer: string): void {
  const { plan, seats, organiser } = terms
  checkPlan(plan)
  const peers = seats.filter((peer) => peer !== null)
  const holders = holderIds(terms)
  if (seats.length !== plan.participants.length) throw new InputError('the roster does not fit the plan')
  if (new Set(peers).size < peers.length) throw new InputError('one identity holds two seats')
  if (seatOf(terms, organiser) !== organiserPeer)
    throw new InputError('the organiser’s seat is held by someone else')
  checkTrustees(terms)
  const named = holders.filter((id) => !trusteeIn(terms, id))
  checkKnown(named, plan.participants, 'holders', 'participant')
  const count = terms.holders.length
  const fits = plan.protocol === 'psyncbb' || (count >= 2 && count <= mostHolders(plan))
  if (!fits || new Set(holders).size < holders.length) throw new InputError('the holders do not fit the plan')
}
