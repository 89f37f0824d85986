/** What one plan or one watcher can take of a relay's boards. The boards are in memory, and the clock stands still. */
import { randomBytes } from 'node:crypto'
import { setImmediate as turn } from 'node:timers/promises'
import { expect, onTestFinished, test, vi } from 'vitest'
import { encodeFrame, MAX_WATCHED_AT_ONCE } from '../../board/messages.ts'
import { QUOTA } from '../../board/quota.ts'
import { signerOf } from '../../board/signing.ts'
import { MAX_WATCHES, Watches } from '../../board/watch.ts'
import { MemoryStorage } from '../../engine/testing/relay.ts'
import { Wires } from '../../engine/testing/wires.ts'
import type { Stream } from '../../network/network.ts'
import { Boards } from './boards.ts'
import { newBoard, openBoard, slot } from './testing/boards.ts'

/** The peer's end and the relay's, and their wires. Each frame is delivered as soon as it is sent. */
async function streamFrom(peer: string) {
  const wires = new Wires()
  const relay = wires.node('relay')
  const accepted = new Promise<Stream>((resolve) => relay.onStream(resolve))
  wires.onSend = (_, frame) => {
    queueMicrotask(() => deliverAll(wires))
    return [frame]
  }
  return [await wires.node(peer).dial(relay.id, relay.addresses()), await accepted, wires]
}

function deliverAll(wires: Wires) {
  while (wires.step(() => 0));
}

test('a plan that changes without pause is held to 20 records a second, and other plans are not', async () => {
  const clock = vi.spyOn(performance, 'now').mockReturnValue(0)
  const boards = new Boards({ storage: () => new MemoryStorage(), expired: () => [] } as never, () => {})
  onTestFinished(() => (boards.stop(), clock.mockRestore()))
  const owner = signerOf(randomBytes(32))
  async function writer() {
    const [board, [mine, relays]] = [newBoard(owner), await streamFrom(owner.id)]
    boards.accept(relays, () => true)
    const { post } = await openBoard(mine, board, owner.id, true)
    let version = 0
    return () => post(board.record(owner, 1, 'changed', ++version))
  }
  const [restless, other] = [await writer(), await writer()]
  async function storedBeforeRefusal() {
    for (let count = 0; count <= QUOTA.board.records; count++)
      if ((await restless()) === 'the plan changes too often') return count
  }

  // The charter was the first record.
  expect(await storedBeforeRefusal()).toBe(QUOTA.board.records - 1)
  expect(await other()).toBe('stored')
  clock.mockReturnValue(1_000)
  expect(await storedBeforeRefusal()).toBe(20)
})

test('watching has a share for each stream and a bound for all, and a stream that closes gives its share back', async () => {
  let watched = 0
  const watches = new Watches({ markOf: () => '', changed: () => watched++ })
  /** Asks for more than its share. */
  async function greedy(peer: string) {
    const [before, [mine, relays, wires]] = [watched, await streamFrom(peer)]
    watches.serve(relays, { type: 'watch', boards: [] }, () => true)
    for (let first = 0; first <= MAX_WATCHES.stream; first += MAX_WATCHED_AT_ONCE) {
      const boards = Array.from({ length: MAX_WATCHED_AT_ONCE }, (_, k) => ({
        board: slot(first + k),
        mark: '',
      }))
      await mine.send(encodeFrame({ type: 'watch', boards }))
    }
    return { stream: mine, wires, taken: watched - before }
  }

  const filling = []
  for (let k = 0; k < MAX_WATCHES.all / MAX_WATCHES.stream; k++) filling.push(await greedy(`peer ${k}`))
  expect(filling.map(({ taken }) => taken)).toEqual(filling.map(() => MAX_WATCHES.stream))
  expect((await greedy('too late')).taken).toBe(0)
  filling[0].stream.close()
  deliverAll(filling[0].wires)
  await turn()
  expect((await greedy('in its place')).taken).toBe(MAX_WATCHES.stream)
})
