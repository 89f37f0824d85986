import { once } from 'node:events'
import { createServer, type AddressInfo } from 'node:net'
import { expect, onTestFinished, test, vi } from 'vitest'
import { someId } from './testing/ids.ts'
import { expectEcho, outcomes, peer, relay, until, wire } from './testing/peers.ts'

test('a relay that is down is tried ever less often, however many plans ask, and at once after sleep', async () => {
  let calls = 0
  const server = createServer((socket) => void (calls++, socket.destroy()))
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void server.close())
  const address = `/ip4/127.0.0.1/tcp/${(server.address() as AddressInfo).port}/p2p/${someId(1)}`
  const network = await peer([])
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] })
  onTestFinished(() => void vi.useRealTimers())
  await network.setRelays([{ address }])
  for (let second = 0; second < 300; second++) {
    await vi.advanceTimersByTimeAsync(1_000)
    await Promise.all([1, 2, 3].map(() => outcomes(network.dialRelay(address))))
  }
  expect(calls).toBeGreaterThan(10)
  expect(calls).toBeLessThan(50)
  const before = calls
  network.wake()
  vi.useRealTimers()
  await until(() => calls > before)
})

test('after sleep, a dead connection is given up and the place regained without a time-out', async () => {
  const { address } = await relay()
  const line = await wire(address)
  const [sleeper, other] = await Promise.all([peer([]), peer([])])
  await Promise.all([sleeper.setRelays([{ address: line.address }]), other.setRelays([{ address }])])
  const stream = await sleeper.dial(other.id, sleeper.addresses())
  const closed = new Promise((resolve) => stream.listen({ frame() {}, closed: resolve }))
  line.freeze()
  sleeper.wake()
  expect(sleeper.relays()[0].state).toBe('connecting')
  await closed
  await expectEcho(await sleeper.dial(other.id, sleeper.addresses()))
  expect(line.calls).toBe(2)
})
