/**
 * All that is left of wire 1: telling a 1.0 app that it must update, in the only places where it shows a peer's
 * words. Only someone whom 1.0 would have answered is told that the plan exists.
 */
import { isSameSecret } from '#platform/crypto'
import { inBackground } from '#platform/runtime'
import * as z from 'zod'
import { VERSION } from '../../../shared/version.ts'
import { parseFrame } from '../../network/json-frames.ts'
import type { Stream } from '../../network/network.ts'
import { tokenSchema } from '../../session/records/digest.ts'
import { UPDATE_NOTICE } from './migration.ts'
import type { Session } from '../../session/shell/session.ts'
import { requestsInRelease1 } from './leftovers.ts'

/** Short enough to stand as an id. */
const UPDATE = `Update Tacit: this plan needs a newer version than yours, ${VERSION}`
/** Time for the app to show it, before it dials again. */
const LINGER_MS = 10_000

const greetingSchema = z.object({
  type: z.enum(['peek', 'hello']),
  plan: tokenSchema,
  secret: tokenSchema.optional(),
})

export function tellToUpdate(
  stream: Stream,
  frame: Uint8Array,
  find: (plan: string) => Session | undefined,
): void {
  const say = (message: object): void => void stream.send(Buffer.from(`\0${JSON.stringify(message)}`))
  const greeting = parseFrame(greetingSchema, frame.subarray(1))
  const session = greeting && find(greeting.plan)
  if (!greeting || !session) {
    say({ type: 'denied' })
    return stream.close()
  }
  const { state } = session
  const shown = Buffer.from(greeting.secret ?? '0'.repeat(32))
  const seated = stream.peer === state.host || state.terms?.seats.includes(stream.peer)
  const invited =
    state.role === 'organiser' && state.links.some(({ secret }) => isSameSecret(Buffer.from(secret), shown))
  const asking = requestsInRelease1(state).some(({ peer }) => peer === stream.peer)
  const person = { id: UPDATE, name: UPDATE, organization: 'Tacit' }
  if (!seated && !invited && !asking && !(state.role === 'organiser' && state.announce))
    say({ type: 'denied' })
  else if (state.closed === 'cancelled' && greeting.type === 'hello')
    say({ type: 'dismissed', why: 'cancelled' })
  else if (greeting.type === 'peek')
    say({ type: 'preview', title: UPDATE, organiser: person, seats: [person], durable: true })
  else {
    say({ type: 'welcome' })
    if (seated) say({ type: 'halt', kind: 'failed', report: UPDATE_NOTICE })
    else {
      // One who is not admitted takes nothing but terms. It refuses these, keeps nothing of them, and shows why.
      const people = ['1', '2'].map((id) => ({ ...person, id }))
      const meetings = [{ id: '1', title: UPDATE, minutes: 1, required: [UPDATE], optional: [], starts: [0] }]
      const plan = { title: UPDATE, protocol: 'sealed', participants: people, meetings, rules: [] }
      say({ type: 'terms', terms: { revision: 0, plan, seats: [null, null] } })
    }
    if (seated && session.outdated.size < session.outdated.add(stream.peer).size) session.touch()
    return void inBackground(setTimeout(() => stream.close(), LINGER_MS))
  }
  stream.close()
}
