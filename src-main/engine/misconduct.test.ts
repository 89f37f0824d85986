/** Strangers, forged and broken records, a dishonest organiser, and runners who break the protocol. */
import { describe, expect, test } from 'vitest'
import { DAY, formatInstant } from '../../shared/time/time.ts'
import { decodeFrame, encodeFrame } from '../board/messages.ts'
import { parseRecord, signRecord } from '../board/record.ts'
import { signerOfIdentity } from '../board/signing.ts'
import { hash, newToken } from '../session/records/digest.ts'
import { revised } from '../session/rules/organiser/revising.ts'
import { decode, encode } from '../session/model/messages.ts'
import { sealNote } from '../session/records/notes.ts'
import { deceive, inventedVerdict, post, written } from './testing/cheats.ts'
import { planOf, slot } from './testing/plans.ts'
import { finished, gathered, results, sendAll, startOf } from './testing/stories.ts'
import { kindOf, START } from './testing/world.ts'

const IDS = ['a', 'b', 'c']
const TWO_HOLD = planOf(IDS, undefined, { holders: ['a', 'b'] })
const entryOf = (person, kind) => person.session.look().situation.contents.of(person.peer, kind)

/** Sends a person a record as if their keeper did. */
async function serve(world, person, { bytes }) {
  const end = world.wires.ends.find(
    (each) => each.node === world.relay.node && each.peer === person.peer && !each.closed,
  )
  await end.send(encodeFrame({ type: 'record', bytes }))
  await world.pass(1_000)
}

test('a stranger cannot tell an unannounced plan from none, at the organiser or at a guest', async () => {
  const { world, people } = await gathered(TWO_HOLD)
  const [{ view, session }] = people
  for (const target of people.slice(0, 2))
    for (const [plan, board] of [
      [view.id, session.board],
      [newToken(), newToken()],
    ]) {
      const greetings = ['hello', 'knock', 'nearby'].map((type) => encode({ type, plan } as never))
      for (const frame of [...greetings, encodeFrame({ type: 'open', board, proofs: [], have: [] })]) {
        const stream = await world.wires.node('stranger').dial(target.peer, target.node.addresses())
        const answers = []
        stream.listen({ frame: (answer) => answers.push(decode(answer) ?? decodeFrame(answer)), closed() {} })
        await stream.send(frame)
        await world.pass(100)
        expect(answers).toEqual([{ type: 'denied' }])
      }
    }
})

describe('a bad record is set aside with its writer named, and the plan goes on', () => {
  const raw = (person, body, board = person.session.board) =>
    signRecord(board, signerOfIdentity(person.identity), { slot: newToken(), version: 1 }, body)
  const flipped = ({ bytes }) => parseRecord(bytes.map((byte, k) => byte ^ Number(k === bytes.length - 1)))

  test.each([
    [
      'forged',
      (c) => flipped(written(c, { kind: 'answer', joinId: c.state.joinId })),
      'its signature is forged',
    ],
    ['replayed from another board', (c) => raw(c, Buffer.alloc(40), newToken()), 'its signature is forged'],
    ['oversized', (c) => raw(c, Buffer.alloc(1_000_000)), 'the record is too large'],
    ['undecryptable', (c) => raw(c, Buffer.alloc(40, 1)), 'it cannot be decrypted'],
    ['malformed', (c) => written(c, { kind: 'offer' }), 'it is malformed'],
    [
      'not a guest’s to write',
      (c) => written(c, { kind: 'terms', terms: { ...c.state.terms, revision: 99, cancelled: true } }),
      'only the organiser may write that',
    ],
  ])('%s', async (_, make, why) => {
    const { world, people } = await gathered(TWO_HOLD, { relay: true })
    const [a, b, c] = people
    await c.send(['never'])
    await serve(world, a, make(c))
    expect(a.view.warnings).toEqual([`A record in the name of C was set aside: ${why}.`])
    expect((await finished(world, [a, b])).map(startOf)).toEqual([slot(1), slot(1)])
  })

  test('an older answer that is shown again changes nothing', async () => {
    const { world, people } = await gathered(TWO_HOLD, { relay: true })
    const [a, b, c] = people
    await c.send([0])
    const older = world.relay.records.filter(({ writer }) => writer === c.peer)
    await c.send(['never'])
    for (const holder of [a, b]) for (const record of older) await serve(world, holder, record)
    expect((await finished(world, [a, b])).map(startOf)).toEqual([slot(1), slot(1)])
  })

  test('another’s envelope, copied under one’s own name, opens for nobody', async () => {
    const plan = planOf([...IDS, 'd'], [[...IDS, 'd?']], {
      holders: ['a', 'b'],
      deadline: formatInstant(START + DAY),
    })
    const { world, people } = await gathered(plan, { relay: true })
    const [a, b, c, d] = people
    await c.send(['never'])
    const answer = { ...entryOf(c, 'answer').entry, joinId: d.state.joinId }
    const shares = c.session.look().situation.contents.all('share')
    for (const [place, { entry, sealed }] of shares.entries())
      await post(
        world,
        d,
        written(d, { ...entry, answer: hash('answer', answer) }, { sealed, reader: people[place].peer }),
      )
    await post(world, d, written(d, answer))
    await sendAll([a, b])
    expect(c.view.warnings).toEqual([expect.stringMatching(/^The answer from D was set aside/)])
    await world.until(() => a.view.result, 2 * DAY)
    expect([a.view.result!.skipped, startOf(a.view.result)]).toEqual([['d'], slot(1)])
  })

  test('a verdict by two who hold nothing is read by nobody', async () => {
    const { world, people } = await gathered(planOf([...IDS, 'd', 'e'], undefined, { holders: ['a', 'b'] }), {
      relay: true,
    })
    const [a, , c, d, e] = people
    await sendAll([c, d, e])
    const { sent } = entryOf(e, 'answer').entry
    const counted = [c, d, e].map(({ id, peer }) => ({ id, peer, send: sent.send, edition: 0, record: '' }))
    const digest = sent.scope.method
    const call = {
      run: newToken(),
      number: 9,
      at: START,
      notice: 0,
      since: 0,
      scope: digest,
      answers: digest,
      counted,
      runners: ['c', 'd'],
      skipped: [],
      meetings: [{ id: 'm0', times: sent.scope.meetings[0].times }],
    }
    const part = {
      kind: 'verdict',
      call,
      finished: true,
      solveMs: 0,
      commitments: [],
      common: {},
      sealedOpenings: [],
    }
    for (const forger of [c, d]) await post(world, forger, written(forger, part))
    expect(
      [a, e].map(({ session, state, view }) => [
        session.look().situation.contents.all('verdict').length,
        state.decided,
        view.problem,
      ]),
    ).toEqual([
      [2, undefined, undefined],
      [2, undefined, undefined],
    ])
  })
})

describe('an organiser with a changed app', () => {
  test('cannot put a sealed answer to another use: the other holder refuses', async () => {
    const { world, people } = await gathered(TWO_HOLD, { relay: true })
    const [a, b, c] = people
    await c.send(['never'])
    await c.quit()
    const { plan } = a.state.terms!
    const alone = { ...plan, meetings: [{ ...plan.meetings[0], required: ['c'], optional: ['a', 'b'] }] }
    a.session.update(revised(a.state, { plan: alone }))
    await world.pass(1_000)
    await sendAll([a, b])
    await world.pass(DAY)
    expect([b.view.runs, b.view.waitsFor]).toEqual([0, { kind: 'answers', who: ['c'], until: undefined }])
  })

  test('cannot bring back old terms', async () => {
    const { world, people } = await gathered(TWO_HOLD, { relay: true })
    const [a, b] = people
    const { terms } = a.state
    await a.do('updatePlan', { plan: { ...TWO_HOLD, title: 'New' } })
    await serve(world, b, written(a, { kind: 'terms', terms }))
    expect(b.view.title).toBe('New')
  })

  test('who shows two holders different plans is caught when they meet, before any share is sent', async () => {
    const { world, people } = await gathered(planOf(IDS, undefined, { holders: ['b', 'c'] }), { relay: true })
    const [a, b, c] = people
    await a.send()
    await a.quit()
    const terms = { ...a.state.terms!, revision: 50 }
    await a.start()
    for (const [holder, title] of [
      [b, 'One'],
      [c, 'Other'],
    ] as const)
      await serve(
        world,
        holder,
        written(a, { kind: 'terms', terms: { ...terms, plan: { ...terms.plan, title } } }),
      )
    await sendAll([b, c])
    await world.pass(10_000)
    expect([b, c].map(({ view }) => [view.problem?.kind, view.runs])).toEqual([
      ['mismatch', 0],
      ['mismatch', 0],
    ])
    expect(b.view.safetyWords).not.toEqual(c.view.safetyWords)
  })

  test.each([
    [false, 'A changed its share of the result after committing to it.'],
    [true, 'A and B signed different verdicts under one number, so neither is shown.'],
  ])('cannot tell one attendee another time, with a new commitment: %s', async (recommit, message) => {
    const { world, people } = await gathered(TWO_HOLD, { relay: true })
    const [a, b, c] = people
    deceive(world, a, c, recommit)
    await sendAll(people)
    await results(world, [a, b])
    expect([c.view.result, c.view.problem]).toEqual([undefined, { kind: 'fault', message }])
  })

  /** The victim has ruled out the first hour, and is shown a verdict for it that honest holder B never signed. */
  async function withInventedVerdict(id: string) {
    const plan = planOf([...IDS, 'x'], undefined, { holders: ['a', 'b'] })
    const { world, people } = await gathered(plan, { relay: true })
    const [a, , , x] = people
    const victim = people[IDS.indexOf(id)]
    await victim.send(['never'])
    for (const part of await inventedVerdict([a, x], victim)) await serve(world, victim, part)
    return { world, a, victim }
  }

  test.each([
    ['a guest', 'c'],
    ['the other holder', 'b'],
  ])('cannot make up a time for %s, under a Send that they never made', async (_, id) => {
    const { victim } = await withInventedVerdict(id)
    expect([victim.view.result!.meetings, victim.view.warningDetails[0].code]).toEqual([[], 'result-gone'])
  })

  test('cannot pass a time on to a guest who answered here, as if theirs were a new device', async () => {
    const { world, a, victim } = await withInventedVerdict('c')
    const { peer, state } = victim
    const entry = { kind: 'times', peer, joinId: state.joinId, number: 1 } as const
    const note = { entry, reader: peer, key: state.keys.public, content: [['m0', Date.parse(slot(0))]] }
    const { sealed } = (await sealNote(a.session.board, a.peer, a.state.key!, note as never)) as never
    const newDevices = [{ seat: 'c', peer, from: a.peer }]
    await serve(world, victim, written(a, entry, { reader: peer, sealed }))
    await serve(
      world,
      victim,
      written(a, { kind: 'terms', terms: { ...a.state.terms, newDevices, revision: 99 } }),
    )
    expect([victim.view.result!.meetings, victim.view.warningDetails[0].code]).toEqual([[], 'result-gone'])
  })
})

describe('a runner that breaks the protocol is named, and the run ends with no result', () => {
  const otherRun = (frame) => Uint8Array.from(frame).fill(7, 1, 17)
  const otherCall = (frame) => encode({ ...decode(frame), call: '0'.repeat(64) } as never)

  test.each([
    ['malformed', 'ready', () => [Buffer.from('\0{"type":"ready"}')], 'sent a malformed message'],
    ['replayed ready', 'ready', (frame) => [frame, frame], 'repeated a message'],
    ['another call', 'ready', (frame) => [otherCall(frame)], 'another run'],
    ['replayed share', 'data', (frame) => [frame, frame], ''],
    ['truncated share', 'data', (frame) => [frame.subarray(0, -1)], ''],
    ['share of another run', 'data', (frame) => [otherRun(frame)], 'sent a message from another run'],
    ['silence', 'data', () => [], 'waited too long'],
  ] as const)('%s', async (_, kind, change, words) => {
    const { world, people } = await gathered(planOf([...IDS, 'd'], undefined, { holders: ['a', 'c'] }), {
      relay: true,
    })
    const [a, b, c, d] = people
    world.wires.onSend = (end, frame) =>
      end.node === c.node && end.peer === a.peer && kindOf(frame) === kind ? change(frame) : [frame]
    await sendAll(people)
    await world.until(() => [a, d].every(({ view }) => view.problem))
    for (const { view } of [a, d])
      expect(view.problem).toEqual({ kind: 'fault', message: expect.stringMatching(/\bC\b(?!’)/) })
    expect(a.view.problem!.message).toContain(words)
    await world.pass(20_000)
    expect([a.view.phase, c.view.phase]).toContain('reviewing')
    expect(people.filter(({ view }) => view.result)).toEqual([])

    world.wires.onSend = (_, frame) => [frame]
    await sendAll([a, b, c].filter(({ view }) => !view.sent))
    expect((await results(world, people))[3].status).toBe('scheduled')
  })
})

describe('a full disk', () => {
  test('at a holder lets no share of the result out, and the others are not told the path', async () => {
    const { world, people } = await gathered(TWO_HOLD, { relay: true })
    const [a, b] = people
    world.onSave = (person, _, state) => {
      if (person === b && state.prepared) throw new Error('Could not save /secret/path')
    }
    await sendAll(people)
    await world.until(() => a.view.problem)
    expect(b.view.problem!.message).toContain('/secret/path')
    expect(a.view.problem!.message).toBe('B’s app ended the run: It met an error of its own.')
    expect(a.session.look().situation.contents.of(b.peer, 'verdict')).toBeUndefined()
  })

  test('at the keeper is refused with its cause, and the answer goes through once there is room', async () => {
    const { world, people } = await gathered(TWO_HOLD)
    const [a, b, c] = people
    world.onSave = (person) => {
      if (person === a) throw new Error('Could not save /secret/path')
    }
    await c.send(['never'])
    await world.pass(5_000)
    expect([c.view.stay, c.view.problem?.message]).toEqual([
      'unsent',
      expect.stringContaining('cannot write to its disk'),
    ])
    world.onSave = () => {}
    await world.until(() => c.view.stay === undefined && !c.view.problem)
    expect((await finished(world, [a, b])).map(startOf)).toEqual([slot(1), slot(1)])
  })
})
