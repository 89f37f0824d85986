import { Socket } from 'node:net'
import { expect, onTestFinished, test, vi } from 'vitest'
import { someId } from './testing/ids.ts'
import { peer } from './testing/peers.ts'

test.each([
  ['darwin', '192.168.1.20', true],
  ['darwin', '203.0.113.9', false],
  ['linux', '192.168.1.20', false],
])('on %s, no route to %s points to the Local Network permission: %s', async (platform, ip, points) => {
  const network = await peer([])
  onTestFinished(() => void vi.restoreAllMocks())
  vi.spyOn(process, 'platform', 'get').mockReturnValue(platform as NodeJS.Platform)
  // No packet is sent.
  vi.spyOn(Socket.prototype, 'connect').mockImplementation(function (this: Socket) {
    return this.destroy(Object.assign(new Error('connect EHOSTUNREACH'), { code: 'EHOSTUNREACH' }))
  })
  const { attempts, message } = await network
    .dial(someId(1), [`/ip4/${ip}/tcp/47315`])
    .catch((error) => error)
  expect(attempts).toMatchObject([{ outcome: 'no route' }])
  expect(message.includes('Privacy & Security > Local Network')).toBe(points)
})
