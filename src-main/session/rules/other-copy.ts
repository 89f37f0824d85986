/**
 * A home can exist twice: on two devices, or as a backup that was restored. The older copy must not undo what the
 * newer one did. Two rules see to that.
 *
 * Until an app has the board, it writes under versions just above the last that it knows, which lose to anything that
 * another copy has written since. And once it finds there an answer of its own that it does not know, it posts nothing
 * more until its user presses Send.
 */
import { lastEdition } from '../model/send.ts'
import type { Situation } from '../model/situation.ts'

export const ANSWERED_ELSEWHERE =
  'You have answered this plan on another device, or in a newer copy of this one. That answer counts, unless you send another from here.'

/** `highest` is the highest version of one's own records. With the board at hand, the clock puts copies in order. */
export function nextVersion({ keeper, now }: Situation, highest: number): number {
  return Math.max(highest + 1, keeper.reached ? now : 0)
}

/** The version of one's own claim or answer on the board, whichever is newer. */
export function ownVersion({ state, contents }: Situation): number {
  return Math.max(
    contents.of(state.self, 'claim')?.version ?? 0,
    contents.of(state.self, 'answer')?.version ?? 0,
  )
}

export function isAnsweredElsewhere({ state, contents }: Situation): boolean {
  const { self, joinId, me, sends, sendStands, knownVersion } = state
  const answer = contents.of(self, 'answer')
  if (me === '' || !answer || answer.version <= (knownVersion ?? -1)) return false
  const { sent } = answer.entry
  // The other copy has joined again, or has taken the answer back. A state without `knownVersion` cannot tell.
  if (answer.entry.joinId !== joinId) return knownVersion !== undefined
  if (!sent) return sendStands && knownVersion !== undefined
  const known = sends.find(({ id }) => id === sent.send)
  return !known || sent.edition > lastEdition(known).edition
}
