import { setImmediate } from 'node:timers/promises'
import { expect, test } from 'vitest'
import * as z from 'zod'
import { FORMAT } from '../../store/store.ts'
import { streamAfterWrites } from './after-writes.ts'
import { PageStore } from './store.ts'

/** A store whose commits the test ends, and a stream that notes what leaves. */
function page(documents = new Map()) {
  const [commits, said, failures] = [[], [], []]
  const commit = (changes) =>
    new Promise<void>((resolve, reject) => commits.push({ names: [...changes.keys()], resolve, reject }))
  const store = new PageStore({
    database: { commit },
    documents,
    durable: true,
    failed: (e) => failures.push(e),
  })
  const wire = { send: async ([byte]) => void said.push(byte), close: () => said.push('closed') }
  const stream = streamAfterWrites(wire as never, () => store.written)
  return { store, commits, said, failures, stream, say: (byte) => stream.send(Uint8Array.of(byte)) }
}

test('nothing leaves before what was written ahead of it is stored, and all leaves in order', async () => {
  const { store, commits, said, stream, say } = page()
  void say(1)
  store.write('settings', 1)
  store.write('connection', 1)
  void say(2)
  await setImmediate()
  store.write('settings', 2)
  void say(3)
  stream.close()
  await setImmediate()
  expect([said, store.read('settings', z.int())]).toEqual([[1], 2])
  commits[0].resolve()
  await setImmediate()
  expect(said).toEqual([1, 2])
  commits[1].resolve()
  await setImmediate()
  expect(said).toEqual([1, 2, 3, 'closed'])
  expect(commits.map(({ names }) => names)).toEqual([['settings', 'connection'], ['settings']])
})

test('after a write has failed, nothing more is stored or sent', async () => {
  const { store, commits, said, failures, say } = page()
  store.write('settings', 1)
  const first = say(1)
  await setImmediate()
  commits[0].reject('full')
  await first
  store.write('settings', 2)
  await say(2)
  expect([new Set(said), commits.length, failures[0]]).toEqual([new Set(['closed']), 1, 'full'])
})

test('what a newer page has stored, or is damaged, is refused and left alone', () => {
  const stored = [
    ['identity', JSON.stringify({ format: FORMAT + 1, data: 1 })],
    ['settings', JSON.stringify({ format: FORMAT, data: 'one' })],
  ] as const
  const documents = new Map(stored)
  const { store } = page(documents)
  expect(() => store.read('identity', z.int())).toThrow('A newer version of this page')
  expect(() => store.read('settings', z.int())).toThrow('damaged')
  expect([...documents]).toEqual(stored)
})
