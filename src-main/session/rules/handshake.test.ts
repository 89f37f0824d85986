import { describe, expect, test } from 'vitest'
import { MINUTE } from '../../../shared/time/time.ts'
import { hash } from '../records/digest.ts'
import { handle, NO_HANDSHAKE, obstacleIn, sortFrame } from './handshake.ts'
import { TIMING } from './timing.ts'

const NOW = Date.UTC(2027, 0, 1)
const RUN = '1'.repeat(32)
const proposal = {
  runners: ['a', 'b'],
  counted: [
    { id: 'a', peer: 'A' },
    { id: 'b', peer: 'B' },
  ],
}
const CALL = { type: 'call', run: RUN, number: 5, at: NOW, proposal: hash('proposal', proposal) }

/** One runner, connected to the other. Each event gives the types of its effects. */
function runner(self: 'A' | 'B', changes = {}) {
  const other = self === 'A' ? 'B' : 'A'
  const readiness = {
    terms: { revision: 1 },
    proposal,
    online: new Map([[other, []]]),
    number: 4,
    pending: false,
    ...changes,
  }
  const context = { self, now: NOW, timing: TIMING, readiness, newRunId: () => RUN }
  const own = {
    context,
    handshake: NO_HANDSHAKE,
    outbox: [],
    on(event) {
      const before = structuredClone(own.handshake)
      const { handshake, effects } = handle(own.handshake, event, context)
      expect(own.handshake).toEqual(before)
      own.handshake = handshake
      own.outbox.push(...effects.flatMap((effect) => effect.message ?? []))
      return effects.map((effect) => effect.message?.type ?? effect.type)
    },
    hear: (message, peer = other) => [
      ...own.on({ type: 'message', peer, message }),
      ...own.on({ type: 'refresh' }),
    ],
  }
  own.on({ type: 'connected', peer: other })
  return own
}

/** Passes messages both ways until there are none. Returns each runner's effects. */
function converse(a, b) {
  const effects = [a.on({ type: 'refresh' }), b.on({ type: 'refresh' })]
  while (a.outbox.length + b.outbox.length > 0) {
    for (const message of a.outbox.splice(0)) effects[1].push(...b.hear(message))
    for (const message of b.outbox.splice(0)) effects[0].push(...a.hear(message))
  }
  return effects.map((own) => own.filter((effect) => effect !== 'state'))
}

test('the first runner calls, both say that they are ready, and only then does either solve', () => {
  const [a, b] = [runner('A'), runner('B', { number: 7 })]
  expect(converse(a, b)).toEqual([
    ['call', 'prepare', 'ready', 'solve'],
    ['prepare', 'ready', 'solve'],
  ])
  expect([a.handshake.run.call.number, a.handshake.run]).toEqual([8, b.handshake.run])
})

test.each([
  ['they are ready for different runs', {}, { proposal: { ...proposal, since: 2 } }],
  ['both have signed a verdict that is on its way', { pending: true, signed: RUN }, { signed: RUN }],
  ['the other names a far higher number', {}, { number: 5_000 }],
])('there is no call if %s', (_, first, second) => {
  expect(converse(runner('A', first), runner('B', second))).toEqual([[], []])
})

test('nor if they were shown different terms, or their clocks are far apart', () => {
  const [a, b] = [runner('A'), runner('B', { terms: { revision: 1, since: 2 } })]
  expect([converse(a, b), obstacleIn(a.handshake, a.context)]).toEqual([
    [[], []],
    { kind: 'other terms', peer: 'B' },
  ])
  const late = runner('A')
  late.hear({ type: 'ping', clock: NOW + 16 * MINUTE })
  expect(obstacleIn(late.handshake, late.context)).toMatchObject({ kind: 'clock' })
})

describe('a call', () => {
  test('that is sound is joined, but never twice', () => {
    const b = runner('B')
    expect(b.hear(CALL)).toContain('prepare')
    expect(b.hear(CALL)).toEqual(['abandon', 'pause', 'state'])
  })

  test.each([
    ['for other answers', { proposal: '0'.repeat(64) }],
    ['under a number that was signed', { number: 4 }],
    ['under a number far ahead', { number: 2_000 }],
    ['from the past', { at: NOW - 3 * MINUTE }],
    ['from the future', { at: NOW + 31 * MINUTE }],
  ])('%s is declined', (_, change) => {
    const b = runner('B')
    expect([b.hear({ ...CALL, ...change }), b.handshake.quit]).toEqual([['state'], RUN])
  })

  test('from a runner whose turn it is not is declined', () => {
    expect(runner('A').hear(CALL)).not.toContain('prepare')
  })
})

test('a runner who is ready for another call under the same id is blamed, and nothing is solved', () => {
  const b = runner('B')
  b.hear(CALL)
  expect(b.hear({ type: 'ready', run: RUN, call: '0'.repeat(64) })).toEqual([
    'blame',
    'abandon',
    'pause',
    'disconnect',
  ])
})

test('a lost stream ends a run, unless it is solved', () => {
  const [a, b] = [runner('A'), runner('B')]
  converse(a, b)
  a.on({ type: 'solved' })
  expect(a.on({ type: 'disconnected', peer: 'B' })).toEqual([])
  expect(b.on({ type: 'disconnected', peer: 'A' })).toEqual(['abandon', 'pause'])
})

test('a solver’s frame counts only for the run that its sender has announced', () => {
  const [a, b] = [runner('A'), runner('B')]
  expect(sortFrame(a.handshake, 'B', RUN)).toEqual({ reason: 'sent a message from another run' })
  converse(a, b)
  expect(sortFrame(a.handshake, 'B', RUN)).toBe('solver')
  a.on({ type: 'failed' })
  expect(sortFrame(a.handshake, 'B', RUN)).toBe('stale')
})
