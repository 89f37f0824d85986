/** What a participant with a changed app can write, using nothing but their own keys. */
import { createHash } from 'node:crypto'
import { encodeFrame } from '../../board/messages.ts'
import { parseRecord, type BoardRecord } from '../../board/record.ts'
import { signerOfIdentity } from '../../board/signing.ts'
import { recordOf } from '../../session/records/contents.ts'
import { hash, newToken } from '../../session/records/digest.ts'
import { unseal } from '../../session/records/hpke.ts'
import { boardOf } from '../../session/records/keys.ts'
import { sealPart } from '../../session/records/verdict.ts'
import { jobOf } from '../../session/rules/call.ts'
import type { Person, World } from './world.ts'

/** A record in their name, newer than any that their app has written. */
export function written(person: Person, entry, more = {}, version = Date.now() + 10 ** 9) {
  const { board, state } = person.session
  return recordOf(board, signerOfIdentity(person.identity), version, { entry, secret: state.key!, ...more })
}

/** Puts a record on the board through their own app's streams, behind that app's back. */
export async function post(world: World, person: Person, record: BoardRecord) {
  const end = world.wires.ends.find(
    (each) => each.node === person.node && each.peer === world.relay.node.id && !each.closed,
  )!
  await end.send(encodeFrame({ type: 'record', bytes: record.bytes }))
  await world.pass(1_000)
}

const commitmentTo = (run: string, place: number, name: string, { share, salt }) =>
  createHash('sha256')
    .update(JSON.stringify(['tacit output', run, place, name, share, salt]))
    .digest('hex')

/**
 * The parts of verdict 1 of a plan of one meeting, made up by `forgers` with no run. It gives the meeting its first
 * start, and counts the victim under a Send that was never made.
 */
export async function inventedVerdict(forgers: Person[], victim: Person) {
  const [{ session }] = forgers
  const { seats, roster, terms, scope } = session.look().overview!
  const people = [...forgers, victim]
  const call = {
    run: newToken(),
    number: 1,
    at: Date.now(),
    notice: 0,
    since: terms.since.results,
    scope: scope.method,
    answers: scope.method,
    counted: people.map(({ id, peer }) => ({ id, peer, send: newToken(), edition: 0, record: '' })),
    runners: forgers.map(({ id }) => id),
    skipped: [],
    meetings: scope.meetings.map(({ id, times }) => ({ id, times })),
  }
  const openings = forgers.map((_, place) => ({
    scheduled: { share: Number(place === 0), salt: newToken() },
    'start m0': { share: 0, salt: newToken() },
  }))
  const commitments = openings.map((own, place) =>
    Object.fromEntries(
      Object.entries(own).map(([name, opening]) => [name, commitmentTo(call.run, place, name, opening)]),
    ),
  )
  const keys = people.map(({ peer }) => seats.find((seat) => seat.peer === peer)!.claim!.key)
  const signed = { call, job: jobOf(call, roster.plan, terms.organiser), keys, solveMs: 0 }
  return Promise.all(
    forgers.map(async (forger, place) => {
      const computed = { finished: true, commitments, openings: openings[place] }
      return written(forger, await sealPart(session.board, forger.peer, signed, computed))
    }),
  )
}

/** A holder's part of the verdict with another share of the first meeting's start. With `recommit`, its commitment matches. */
export async function shiftedPart(holder: Person, part, recommit: boolean) {
  const [{ board, state }, { seats, roster, terms }] = [holder.session, holder.session.look().overview!]
  const { call } = part
  const own = call.counted.findIndex(({ peer }) => peer === holder.peer)
  const context = Buffer.from(hash('parcel', board, call.run, call.number, holder.peer, holder.peer), 'hex')
  const openings = JSON.parse(
    String(await unseal(state.keys, context, Buffer.from(part.sealedOpenings[own], 'base64'))),
  )
  const [name, place, commitments] = [
    'start m0',
    call.runners.indexOf(state.me),
    structuredClone(part.commitments),
  ]
  openings[name].share ^= 1
  if (recommit) commitments[place][name] = commitmentTo(call.run, place, name, openings[name])
  const keys = call.counted.map(({ id }) => seats.find((ownSeat) => ownSeat.id === id)!.claim!.key)
  const job = jobOf(call, roster.plan, terms.organiser)
  return sealPart(
    board,
    holder.peer,
    { call, job, keys, solveMs: 0 },
    { finished: true, commitments, openings },
  )
}

/** The holder and the relay show one attendee another part of each verdict than they show the rest. */
export function deceive(world: World, holder: Person, victim: Person, recommit: boolean) {
  const forged = new Map<string, BoardRecord>()
  const { onSave } = world
  const { onSend } = world.wires
  const seen = new Set()
  world.onSave = (person, name, data, when) => {
    const part = person === holder && when === 'before' && data.prepared?.part
    if (part && seen.size < seen.add(part.call.run).size)
      void shiftedPart(holder, part, recommit).then((shifted) => {
        // Its app may have been killed meanwhile, so nothing is asked of that.
        const record = recordOf(boardOf(data), signerOfIdentity(holder.identity), 1, {
          entry: shifted,
          secret: data.key!,
        })
        forged.set(record.slot, record)
      })
    onSave(person, name, data, when)
  }
  world.wires.onSend = (end, frame) => {
    const record = end.peer === victim.peer && frame[0] === 3 ? parseRecord(frame.subarray(1)) : undefined
    const other = record?.writer === holder.peer && forged.get(record.slot)
    return onSend(end, other ? encodeFrame({ type: 'record', bytes: other.bytes }) : frame)
  }
}
