import { randomBytes } from 'node:crypto'
import { expect, test } from 'vitest'
import { memoryStore } from '../store/store.ts'
import { signRecord } from './record.ts'
import { Replica } from './replica.ts'
import { signerOf } from './signing.ts'

const BOARD = `board-${'a'.repeat(32)}`
const signer = signerOf(randomBytes(32))
const record = (slot: number, version: number, size = 0) =>
  signRecord(
    '0'.repeat(32),
    signer,
    { slot: slot.toString(16).padStart(32, '0'), version },
    Buffer.from(`${slot}.${version}`.padEnd(size)),
  )
const held = (replica: Replica) =>
  replica
    .records()
    .map((each) => `${parseInt(each.slot, 16)}.${each.version}${replica.isAcknowledged(each) ? '' : '?'}`)

test('only moves forward, keeps the order that it first heard, and is the same after a restart', () => {
  const store = memoryStore()
  const replica = new Replica(store, BOARD)
  replica.commit([record(1, 1)])
  for (const each of [record(2, 5), record(3, 1), record(2, 4)])
    if (replica.add(each)) replica.acknowledge(each.id)
  replica.acknowledge(record(2, 5).id)
  replica.save()
  expect(held(replica)).toEqual(['2.5', '3.1', '1.1?'])
  replica.acknowledge(record(1, 1).id)
  replica.drop([record(3, 1)])
  replica.save()
  expect([held(replica), held(new Replica(store, BOARD))]).toEqual([
    ['2.5', '1.1'],
    ['2.5', '1.1'],
  ])
})

test('holds nothing that it could not store', () => {
  const write = () => {
    throw new Error('Full')
  }
  const replica = new Replica({ ...memoryStore(), write }, BOARD)
  expect(() => replica.commit([record(1, 1)])).toThrow('Full')
  expect(held(replica)).toEqual([])
})

test('keeps a bounded number of files, and leaves none when erased', () => {
  const store = memoryStore()
  const replica = new Replica(store, BOARD)
  for (let version = 1; version <= 200; version++) replica.commit([record(version % 3, version)])
  expect([store.names().length <= 49, held(new Replica(store, BOARD))]).toEqual([
    true,
    ['0.198?', '1.199?', '2.200?'],
  ])
  replica.erase()
  expect(store.names()).toEqual([])
})

test.each([Infinity, 1])(
  'a large board is compacted in pieces, and stays whole with room for %d of them',
  (room) => {
    const store = memoryStore()
    const sizes: number[] = []
    const write = (name, segment) => {
      if (segment.records.length > 1 && room-- <= 0) throw new Error('Full')
      sizes.push(JSON.stringify(segment).length)
      store.write(name, segment)
    }
    const replica = new Replica({ ...store, write }, BOARD)
    for (let slot = 48; slot >= 0; slot--) {
      const large = record(slot, 1, 200_000)
      replica.commit([large], slot > 0 ? [large.id] : [])
    }
    expect(store.names().length).toBe(room > 0 ? 5 : 49)
    expect(Math.max(...sizes)).toBeLessThan(3e6)
    expect(held(replica)).toHaveLength(49)
    expect(held(new Replica(store, BOARD))).toEqual(held(replica))
  },
)
