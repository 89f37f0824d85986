/** When packets are sent, on a network in memory. test/namespaces-network.test.ts has real ones. */
import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import type { Network } from '../network.ts'
import { someId } from '../testing/ids.ts'
import { startDiscovery } from './discovery.ts'
import { memoryLan } from './testing/memory-lan.ts'

const PLAN = { plan: 'ab'.repeat(16), title: 'Review', organiser: 'Finance' }
const IP = '192.0.2.1'
let lan: ReturnType<typeof memoryLan>

beforeEach(() => {
  vi.useFakeTimers()
  lan = memoryLan(IP)
})
afterEach(() => void vi.useRealTimers())

const start = (seed: number) =>
  startDiscovery({ id: someId(seed), addresses: () => [`/ip4/${IP}/tcp/4000`] } as Network, lan.open)
const pass = (seconds: number) => vi.advanceTimersByTimeAsync(seconds * 1000)

test('unasked, a plan is announced three times, and questions come at doubling intervals', async () => {
  lan.losing = true
  const organiser = start(1)
  organiser.announce([PLAN])
  await pass(300)
  expect(lan.sent.response).toEqual([0, 1, 3])
  expect(lan.sent.query).toEqual([0, 1, 3, 7, 15, 31, 63, 127, 255])
  await organiser.stop()
  expect(vi.getTimerCount()).toBe(0)
})

test('a latecomer sees the plan without a gap, through lost packets, until its organiser is gone', async () => {
  start(1).announce([PLAN])
  await pass(600)
  const guest = start(2)
  const changes = []
  guest.onChange(() => changes.push(guest.sightings().length))
  for (let round = 0; round < 100; round++) {
    await pass(4)
    lan.losing = true
    await pass(3)
    lan.losing = false
  }
  expect(changes).toEqual([1])
  lan.losing = true
  await pass(32)
  expect(changes).toEqual([1, 0])
})

test('a flood of questions gets one answer a second', async () => {
  start(1).announce([PLAN])
  const asker = lan.open({ joined() {}, asked() {}, heard() {} })
  await pass(600)
  lan.sent.response = []
  for (let k = 0; k < 25; k++) {
    asker.ask('_tacit._tcp.local')
    await pass(0.1)
  }
  await pass(10)
  expect(lan.sent.response).toEqual([600, 601, 602, 603])
})
