/** The organiser's answers to guests' claims. */
import type { RequestView } from '../../../../shared/api/views.ts'
import { InputError } from '../../../../shared/errors.ts'
import type { Overview } from '../../model/overview.ts'
import type { Situation } from '../../model/situation.ts'
import type { OrganiserState } from '../../model/state.ts'
import { seatOf } from '../../model/terms.ts'
import { readIntroduction, type Introduction } from '../../records/notes.ts'
import { passOfClaim } from '../admission.ts'
import { personId } from '../names.ts'
import { participantOf, withAttendee } from '../open-list.ts'
import { dismissed, revised } from './revising.ts'

interface Request extends RequestView {
  joinId: string
  /** The seat's id on the board, and whether it is a new one. */
  alias: string
  adds: boolean
}

export function introductionOf({ contents, opened }: Situation, peer: string): Introduction | undefined {
  const item = contents.of(peer, 'introduction')
  const current = item && item.entry.joinId === contents.of(peer, 'claim')?.entry.joinId
  return current ? readIntroduction(opened.get(item.id)) : undefined
}

/** Those who wait to be admitted, once they have said who they are. */
export function requestsOf(
  state: OrganiserState,
  situation: Situation,
  { terms, roster }: Overview,
): Request[] {
  const earlier = state.beforeBoard?.requests ?? []
  const claimed = roster.asking.flatMap(({ writer: peer, entry }): Request[] => {
    const { joinId, seat: alias, added } = entry
    const introduced = introductionOf(situation, peer)
    const who = entry.who ?? introduced
    if (!who) return []
    const seat = added === undefined ? personId(state.names, alias) : (introduced?.id ?? alias)
    const invited =
      earlier.find((each) => each.joinId === joinId)?.invited ?? !passOfClaim(terms, entry)?.nearby
    return [
      {
        peer,
        seat,
        name: who.name,
        organization: who.organization,
        invited,
        newDevice: (entry.newDevice && Boolean(seatOf(terms, alias))) || undefined,
        joinId,
        alias,
        adds: added !== undefined,
      },
    ]
  })
  const waiting = earlier.filter(
    ({ peer, seat }) =>
      !situation.contents.of(peer, 'claim') &&
      seatOf(terms, seat) === null &&
      !terms.dismissed.some((each) => each.peer === peer),
  )
  return state.closed
    ? []
    : [...claimed, ...waiting.map((each) => ({ ...each, alias: each.seat, adds: false }))]
}

function requestBy(peer: string, requests: Request[]): Request {
  const request = requests.find((each) => each.peer === peer)
  if (!request) throw new InputError('That request is no longer open.')
  return request
}

export function admit(state: OrganiserState, peer: string, requests: Request[]): OrganiserState {
  const { alias, adds, name, organization, newDevice } = requestBy(peer, requests)
  const { plan, seats, newDevices = [] } = state.terms
  const from = newDevice && seatOf(state.terms, alias)
  if (from)
    return revised(state, {
      newDevices: [...newDevices.filter(({ seat }) => seat !== alias), { seat: alias, peer, from }],
    })
  if (!adds)
    return revised(state, {
      seats: seats.map((each, index) => (plan.participants[index].id === alias ? peer : each)),
    })
  const person = participantOf(plan, { seat: alias, who: { name, organization } })
  return revised(
    { ...state, added: [...state.added, alias] },
    { plan: withAttendee(plan, person), seats: [...seats, peer] },
  )
}

export function refuse(state: OrganiserState, peer: string, requests: Request[]): OrganiserState {
  return dismissed(state, peer, requestBy(peer, requests).joinId, 'refused')
}
