import fc from 'fast-check'
import { expect, test } from 'vitest'
import { MAX_MESSAGE_BYTES, PeerFault } from '../solver/channel.ts'
import { DATA_FRAME, StreamChannel, PIECE_BYTES, runOfFrame } from './stream-channel.ts'
import { FUZZ, mutation, same } from './testing/mutations.ts'

const RUN = Uint8Array.from({ length: 16 }, (_, i) => i + 1)
const HEADER = 29

async function framesOf(sizes: number[], run = RUN) {
  const frames: Buffer[] = []
  const channel = new StreamChannel(1, 2, run, async (_, frame) => void frames.push(Buffer.from(frame)))
  for (const size of sizes) await channel.send(0, new Uint8Array(size).fill(size))
  return frames
}

/** What party 0 makes of these frames from party 1. */
async function outcome(frames: Uint8Array[]) {
  const channel = new StreamChannel(0, 2, RUN, async () => undefined)
  for (const frame of frames) channel.accept(1, frame)
  const messages = []
  while (channel.unreadFrom !== undefined) messages.push(await channel.receive(1))
  return { messages, fault: await channel.send(1, Uint8Array.of()).catch((error) => error) }
}

function patched(frame: Buffer, at: number, value: number) {
  const copy = Buffer.from(frame)
  copy.writeUInt32BE(value, at)
  return copy
}

test('a frame names its run, and nothing else passes for one', async () => {
  const [frame] = await framesOf([0])
  expect(frame[0]).toBe(DATA_FRAME)
  expect([...runOfFrame(frame)!]).toEqual([...RUN])
  expect(runOfFrame(frame.subarray(0, -1))).toBeUndefined()
  expect(runOfFrame(new Uint8Array(100))).toBeUndefined()
})

test('a frame that breaks a rule ends the channel and names its sender', async () => {
  const [short, first, second, last] = await framesOf([5, 2 * PIECE_BYTES + 9])
  const cases: [Uint8Array[], string][] = [
    [[Uint8Array.of()], 'sent a malformed frame'],
    [[short.subarray(0, -1)], 'sent a malformed frame'],
    [[Buffer.concat([short, Buffer.of(0)])], 'sent a malformed frame'],
    [[short, first, patched(second, 21, 99)], 'sent a malformed frame'],
    [[short, first, patched(second, 25, 3 * PIECE_BYTES)], 'sent a malformed frame'],
    [[short, first, patched(last, 17, 2)], 'sent a malformed frame'],
    [[patched(short, 25, MAX_MESSAGE_BYTES + 1)], 'sent an oversized message'],
    [[short, short], 'sent a frame twice or out of order'],
    [[short, second], 'sent a frame twice or out of order'],
    [await framesOf([5], RUN.slice().fill(0, 15)), 'sent a frame of another run'],
  ]
  for (const [frames, reason] of cases)
    expect((await outcome(frames)).fault).toEqual(new PeerFault(1, reason))
  expect((await outcome([short, first, second, last])).fault).toBeUndefined()
})

test('a long message waits for room, holds up only its own receiver, and stops when the channel fails', async () => {
  const sent: number[] = []
  let room: PromiseWithResolvers<void> = Promise.withResolvers()
  const channel = new StreamChannel(0, 3, RUN, (to) => (sent.push(to), room.promise))
  const sending = [channel.send(1, new Uint8Array(9 * PIECE_BYTES)), channel.send(1, Uint8Array.of(1))]
  void channel.send(2, Uint8Array.of(1))
  await new Promise(setImmediate)
  expect(sent).toEqual([1, 2])
  room.resolve()
  room = Promise.withResolvers()
  await new Promise(setImmediate)
  channel.fail(new Error('Over'))
  room.resolve()
  await Promise.all(sending)
  expect(sent).toEqual([1, 2, 1])
})

test('a mutated frame is a fault of its sender, unless all that frames can check is intact', async () => {
  const frames = await framesOf([0, 30, PIECE_BYTES + 20, 3])
  const property = fc.asyncProperty(fc.nat(frames.length - 1), mutation, async (index, mutate) => {
    const [original, changed] = [frames[index], mutate(frames[index])]
    const { messages, fault } = await outcome(frames.with(index, changed))
    const kept = (from: number, to: number) => same(changed.subarray(from, to), original.subarray(from, to))
    if (changed.length === original.length && kept(0, HEADER)) expect(fault).toBeUndefined()
    if (!kept(0, 21)) expect(fault).toBeDefined()
    if (fault) expect([fault.name, fault.party, messages]).toEqual(['PeerFault', 1, []])
    else expect(messages.reduce((sum, { length }) => sum + length, 0)).toBeLessThan(PIECE_BYTES + 60)
  })
  await fc.assert(property, FUZZ)
})
