/** Which of the verdicts on a board to believe. Anyone with the link can write one. */
import type { Contents } from '../model/contents.ts'
import { runnersOf } from '../model/entries.ts'
import type { Verdict } from '../model/overview.ts'
import type { Roster } from '../model/seats.ts'
import type { SessionState } from '../model/state.ts'
import { same } from '../records/digest.ts'
import { statementOf } from '../records/verdict.ts'

/**
 * A verdict that counts one's answer needs the signature of everyone whom that
 * answer was entrusted to, and one that leaves one out needs those of all the plan's holders. They may have been
 * replaced since, so the organiser's will do too: it is the organiser who says who they are.
 */
function isAuthorised(
  { call, parts, send }: Verdict,
  { self, organiserPeer }: SessionState,
  { places, plan }: Roster,
): boolean {
  const runners = runnersOf(call)
  const own = parts.find(({ writer }) => writer === self)
  if (own) return same(runnersOf(own.entry.call), runners)
  if (send) return send.sealedTo?.every((peer) => runners.includes(peer)) ?? false
  if (runners.includes(organiserPeer)) return true
  if (plan.protocol === 'psyncbb') return false
  const holders = places.flatMap((place) => (place ? [place.peer ?? ''] : []))
  return holders.length >= 2 && holders.every((peer) => runners.includes(peer))
}

/**
 * A verdict can count one under a Send that is not known here, since another copy of this home may have made it. But so
 * can one that an organiser has made up. Its times are believed only if this identity signed it too, or if everyone
 * did to whom one of its envelopes was sealed.
 */
function isVouchedFor(runners: string[], { self, sends }: SessionState, contents: Contents): boolean {
  const onBoard = contents.of(self, 'answer')?.entry.sent?.sealedTo?.map(({ peer }) => peer)
  const entrusted = [[self], onBoard, ...sends.map(({ sealedTo }) => sealedTo)]
  return entrusted.some((holders) => holders?.every((peer) => runners.includes(peer)))
}

export function verdictsOn(
  state: SessionState,
  contents: Contents,
  roster: Roster,
): { unread: Verdict[]; disputed?: Verdict } {
  // A plan that was over has erased its key, and reads nothing until a Send gives it another.
  if (!state.keys.private) return { unread: [] }
  const read = new Set(state.decided?.map(({ number }) => number))
  const all = contents.all('verdict').filter(({ entry }) => !read.has(entry.call.number))
  const unread: Verdict[] = []
  let disputed: Verdict | undefined
  for (const { writer, entry } of all) {
    const { call } = entry
    const runners = runnersOf(call)
    if (writer !== runners[0] || new Set(runners).size < runners.length) continue
    const parts = runners.flatMap(
      (peer) => all.find((part) => part.writer === peer && part.entry.call.number === call.number) ?? [],
    )
    const own = call.counted.find(({ peer }) => peer === state.self)
    const send = state.sends.find(({ id }) => id === own?.send)
    const verdict = { call, parts, send, vouched: isVouchedFor(runners, state, contents) }
    if (parts.length < runners.length || !isAuthorised(verdict, state, roster)) continue
    if (parts.every((part) => statementOf(part.entry) === statementOf(entry))) unread.push(verdict)
    else if (call.number > Math.max(-1, ...read)) disputed = verdict
  }
  unread.sort((a, b) => a.call.number - b.call.number)
  return {
    unread,
    disputed:
      disputed && !unread.some(({ call }) => call.number > disputed.call.number) ? disputed : undefined,
  }
}
