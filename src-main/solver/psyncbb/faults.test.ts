import { describe, expect, test } from 'vitest'
import { psyncbb } from './index.ts'
import { recordingChannels } from './testing/record.ts'
import { slotEach, solve } from './testing/runs.ts'
import { HEADER_BYTES, MSG } from './wire.ts'

/** Changes the first message of a kind, and expects the run to end in the name of its sender. */
async function expectBlame(kind: string, change: (message: Uint8Array) => Uint8Array) {
  let sender
  const { channels } = recordingChannels(6, (entry, message) => {
    if (entry.kind !== kind || sender) return message
    sender = entry.from
    return change(message)
  })
  const error = await solve(psyncbb, slotEach(6, 2), channels).catch((thrown) => thrown)
  expect(error).toMatchObject({ name: 'PeerFault', party: sender - 1 })
}

describe.each(Object.keys(MSG))('%s', (kind) => {
  test.each([
    ['empty', () => new Uint8Array()],
    ['a byte short', (message) => message.slice(0, -1)],
    ['a byte long', (message) => Uint8Array.from([...message, 0])],
    ['of no known kind', (message) => message.fill(99, 0, 1)],
    ['for no known agent', (message) => message.fill(99, 1, 2)],
  ])('is refused when %s', (_, change) => expectBlame(kind, change))
})

test.each([
  'CPA',
  'BACKTRACK',
  'SOLUTION_ANS',
  'TERMINATE',
  'RESULT',
  'MASKED_SHARE',
  'GENERATOR',
  'POWER',
  'ANSWER',
])('%s is refused when its number is too high', (kind) =>
  expectBlame(kind, (message) => message.fill(0xff, HEADER_BYTES)),
)

test.each(['GENERATOR', 'POWER'])('%s is refused when it is zero', (kind) =>
  expectBlame(kind, (message) => message.fill(0, HEADER_BYTES)),
)
