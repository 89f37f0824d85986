/** Strangers, a two-faced organiser, and peers who break the protocol. */
import { describe, expect, test } from 'vitest'
import { formatInvitation, parseInvitation } from '../network/invitation.ts'
import { decode, encode } from '../session/messages.ts'
import { newToken, termsDigest } from '../session/terms.ts'
import { acceptAll, finished, gathered, kindOf, planOf, World } from './testing/world.ts'

const IDS = ['a', 'b', 'c']

/** Opens a link as an outsider, says these, and returns all that came back. */
async function heard(world, target, ...messages) {
  const link = await world.wires.node('stranger').dial(target.peer, target.node.addresses())
  const answers = []
  link.listen({ frame: (frame) => answers.push(decode(frame)), closed() {} })
  for (const message of messages) await link.send(encode(message))
  await world.pass(1000)
  return answers
}

describe('a stranger', () => {
  const claim = { seat: 'b', name: 'X', ticket: newToken() }

  test('cannot tell an unannounced plan from none, at the organiser or at a guest', async () => {
    const world = new World()
    const [a, b] = await gathered(world, planOf(IDS))
    for (const target of [a, b])
      for (const plan of [a.view.id, newToken()])
        for (const message of [
          { type: 'peek' },
          { type: 'peek', secret: newToken() },
          { type: 'hello', claim },
          { type: 'hello' },
        ])
          expect(await heard(world, target, { ...message, plan })).toEqual([{ type: 'denied' }])
    expect(a.view.hosting!.requests).toEqual([])
  })

  test('with a wrong secret is told that the invitation is not known', async () => {
    const world = new World()
    const [a] = await gathered(world, planOf(IDS))
    const invitation = formatInvitation({
      ...parseInvitation(a.view.hosting!.invitation),
      secret: newToken(),
    })
    await expect(world.person('x').call('preview', { invitation })).rejects.toThrow(
      'does not know this invitation',
    )
  })

  test('who may ask for a seat gets nothing more, and cannot disturb the plan', async () => {
    const world = new World()
    const a = world.person('a')
    const { id } = await a.call('createPlan', {
      plan: planOf(IDS),
      as: 'a',
      announce: true,
      autoAdmit: false,
    })
    const answers = await heard(
      world,
      a,
      { type: 'hello', plan: id, claim },
      { type: 'halt', kind: 'fault', report: 'x' },
    )
    expect(answers).toEqual([{ type: 'welcome' }])
    expect([a.view.problem, a.view.hosting!.requests[0].invited]).toEqual([undefined, false])
  })
})

describe('an organiser who shows people different things', () => {
  const lies = {
    plan: (terms) => ({ ...terms, plan: { ...terms.plan, title: 'Another' } }),
    roster: (terms) => ({
      ...terms,
      seats: terms.seats.map((seat, k) => (k === 3 && seat ? { ...seat, peer: 'Puppet' } : seat)),
    }),
  }

  /** Rewrites what the organiser tells C. With `muffled`, guests do not compare views until the run. */
  async function deceived(lie, ids, muffled) {
    const world = new World()
    const people = ids.map((id) => world.person(id))
    const [a, , c] = people
    const kinds = new Set()
    let shown
    world.wires.onSend = (end, frame) => {
      const message = decode(frame)
      kinds.add(kindOf(frame))
      if (message?.type === 'seen' && (muffled || end.node === a.node || end.peer === a.peer)) return []
      const swap = (digest, from, to) => (digest === from ? to : digest)
      if (message?.type === 'terms' && end.peer === c.peer)
        return [encode({ ...message, terms: (shown = lie(message.terms)) })]
      if (!shown || !message || ![end.peer, end.node.id].every((peer) => [a.peer, c.peer].includes(peer)))
        return [frame]
      const digests = [a.view.terms, termsDigest(a.view.id, shown)]
      const [from, to] = end.node === a.node ? digests : digests.reverse()
      return [encode(JSON.parse(JSON.stringify(message), (_, value) => swap(value, from, to)))]
    }
    await a.call('createPlan', { plan: planOf(ids), as: 'a', announce: false, autoAdmit: true })
    for (const guest of people.slice(1))
      await guest.call('join', { target: { invitation: a.view.hosting!.invitation }, as: guest.id })
    await world.pass(3000)
    return { world, people, kinds }
  }

  test.each(Object.entries(lies))('is caught on the %s as soon as guests meet', async (_, lie) => {
    const { people, kinds } = await deceived(lie, [...IDS, 'd'], false)
    const [, b, c] = people
    expect([b.view.problem?.kind, c.view.problem?.kind]).toEqual(['mismatch', 'mismatch'])
    expect(b.view.safetyWords).not.toEqual(c.view.safetyWords)
    expect(kinds).not.toContain('data')
  })

  test('is caught at the start of the run too, before a guest sends a share', async () => {
    const { world, people } = await deceived(lies.plan, IDS, true)
    await acceptAll(people)
    await world.until(() => people[1].view.problem && people[2].view.problem)
    expect(people[1].view.problem!.message).toContain('were shown different plans or rosters')
    expect([people[1].view.runs, people[2].view.runs]).toEqual([0, 0])
  })

  test('cannot bring back old terms', async () => {
    const world = new World()
    const [a, b] = await gathered(world, planOf(IDS))
    const { terms } = a.record
    await a.do('updatePlan', { plan: planOf(IDS, [IDS], { slots: 5 }) })
    await world.wires.ends
      .find((end) => end.node === a.node && end.peer === b.peer && !end.closed)!
      .send(encode({ type: 'terms', terms }))
    await world.until(() => b.view.problem)
    expect([b.view.problem!.message, b.view.plan!.meetings[0].starts.length]).toEqual([
      'A sent a plan or roster out of turn.',
      5,
    ])
  })
})

describe('a peer that breaks the protocol is named, and the run ends with no result', () => {
  const otherRun = (frame) => Uint8Array.from(frame).fill(7, 1, 17)
  const large = Buffer.from(`\0{"type":"ping"${' '.repeat(40_000)}}`)
  const faults = [
    ['malformed', 'ready', () => [Buffer.from('\0{"type":"ready"}')], 'sent a malformed message'],
    ['oversized', 'ready', (frame) => [frame, large], 'sent a malformed message'],
    ['replayed ready', 'ready', (frame) => [frame, frame], 'repeated a message'],
    ['replayed share', 'data', (frame) => [frame, frame], ''],
    ['truncated share', 'data', (frame) => [frame.subarray(0, -1)], ''],
    ['share of another run', 'data', (frame) => [otherRun(frame)], 'sent a message from another run'],
    [
      'organiser’s message',
      'ready',
      () => [encode({ type: 'state', presence: [] })],
      'sent a message out of turn',
    ],
    ['silence', 'data', () => [], 'waited too long'],
  ] as const

  test.each(faults)('%s', async (_, kind, change, words) => {
    const world = new World()
    const people = await gathered(world, planOf(IDS))
    const [a, b, c] = people
    world.wires.onSend = (end, frame) =>
      end.node === c.node && end.peer === b.peer && kindOf(frame) === kind ? change(frame) : [frame]
    await acceptAll(people)
    await world.until(() => [a, b].every(({ view }) => view.problem && view.phase === 'reviewing'))
    for (const { view } of [a, b]) {
      expect(view.problem).toEqual({ kind: 'fault', message: expect.stringMatching(/\bC\b(?!’)/) })
      expect(view.problem!.message).toContain(words)
    }
    await world.pass(20_000)
    expect(people.map(({ view }) => view.result)).toEqual([undefined, undefined, undefined])

    world.wires.onSend = (_, frame) => [frame]
    await world.until(() => people.every(({ view }) => view.phase === 'reviewing'))
    expect((await finished(world, people))[0].status).toBe('scheduled')
  })
})

test('a share from an earlier run is refused in a later one, and the two runs share no frame', async () => {
  const world = new World()
  const people = await gathered(world, planOf(IDS))
  const [a, b, c] = people
  const sent: string[][] = [[]]
  world.wires.onSend = (end, frame) => {
    if (end.node === c.node && end.peer === b.peer && kindOf(frame) === 'data')
      sent.at(-1)!.push(Buffer.from(frame).toString('hex'))
    return [frame]
  }
  const again = () => a.do('updatePlan', { plan: a.view.hosting!.source })
  await finished(world, people)
  sent.push([])
  await again()
  await finished(world, people)
  // The last bytes of a long frame are payload: with the same answers, they must still differ.
  const tails = sent.map((frames) =>
    frames.filter((frame) => frame.length > 90).map((frame) => frame.slice(-32)),
  )
  expect(tails[0].length).toBeGreaterThan(0)
  expect(tails[1].filter((tail) => tails[0].includes(tail))).toEqual([])

  await again()
  world.wires.onSend = (end, frame) =>
    end.node === c.node && end.peer === b.peer && kindOf(frame) === 'data'
      ? [Buffer.from(sent[0][0], 'hex')]
      : [frame]
  await acceptAll(people)
  await world.until(() => b.view.problem)
  expect(b.view.problem!.message).toBe('C sent a message from another run.')
})
