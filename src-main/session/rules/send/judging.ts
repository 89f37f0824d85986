/** Whether someone's answer on the board counts. Each holder judges that for itself before a run, while the sender is away. */
import type { Item } from '../../model/contents.ts'
import type { Sent } from '../../model/entries.ts'
import type { Seating } from '../../model/overview.ts'
import type { AnswerState, Party, SeatState } from '../../model/seats.ts'
import type { HolderKeys } from '../../model/send.ts'
import { holderKeysOf } from '../places.ts'
import { changeOfKeys, changeSince, consentIn, scopeOf } from './consent.ts'
import { spent } from './uses.ts'

/** The keys to which an answer on the board is sealed. */
export function keysIn(sent: Sent | undefined): HolderKeys {
  return Object.fromEntries(sent?.sealedTo?.map(({ peer, key }) => [peer, key]) ?? [])
}

/** The holder who says that its share of an answer is missing or cannot be read. Nobody else's word counts. */
export function objectorTo(answer: Item<'answer'>, runners: Party[]): Party | undefined {
  return runners.find(
    ({ peer, role, status }) =>
      role === 'holder' &&
      status?.unreadable.includes(answer.id) &&
      answer.entry.sent?.sealedTo?.some((each) => each.peer === peer),
  )
}

/** What is on the board for one seat. */
type Posted = Omit<SeatState, 'answerState' | 'skipped'>

export function answerStateOf(
  { id, peer = '', answer, sent, role, used }: Posted,
  { terms, roster, runners }: Pick<Seating, 'terms' | 'roster' | 'runners'>,
  present: string[],
): AnswerState {
  if (!answer) return 'silent'
  const objector = objectorTo(answer, runners)
  if (objector) return objector.status?.missing?.includes(answer.id) ? 'lost' : 'silent'

  const { plan, places } = roster
  const scope = scopeOf(plan, terms.since.sends)
  const keys = holderKeysOf(roster)
  if (!sent || changeSince(consentIn(sent, plan), { plan, scope, places }, id)) return 'lapsed'
  if (changeOfKeys(keysIn(sent), keys, terms)) return 'lapsed'
  if (spent(used, scope)) return 'spent'
  if (role) return role === 'volunteer' && !present.includes(peer) ? 'away' : 'ready'
  if (sent.volunteer) return 'silent'

  const { sealedTo = [] } = sent
  const holders = new Set(sealedTo.flatMap(({ peer, key }) => (keys[peer] === key ? peer : [])))
  return holders.size === sealedTo.length && holders.size >= 2 ? 'ready' : 'unsealed'
}
