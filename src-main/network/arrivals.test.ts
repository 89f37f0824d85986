import { once } from 'node:events'
import { connect } from 'node:net'
import { describe, expect, onTestFinished, test } from 'vitest'
import { WebSocket } from 'ws'
import { Arrivals, MAX_ARRIVALS } from './arrivals.ts'
import { peer, portOf, relay, TCP, until, WS } from './testing/peers.ts'

/** Returns who was dropped, by the order in which they came. */
function droppedOf(count: number, speaks: (at: number) => boolean, hostOf?: (at: number) => string) {
  const arrivals = new Arrivals()
  const dropped = []
  for (let at = 0; at < count; at++) {
    const caller = {}
    arrivals.add(caller, hostOf?.(at) ?? '192.0.2.1', () => dropped.push(at))
    if (speaks(at)) arrivals.heard(caller)
  }
  return dropped
}

test('silent callers go before one who has spoken', () => {
  expect(droppedOf(MAX_ARRIVALS + 3, (at) => at === 0)).toEqual([1, 2, 3])
})

test('a newcomer who has had no time to speak stays, though all the others have spoken', () => {
  expect(droppedOf(MAX_ARRIVALS + 2, (at) => at < MAX_ARRIVALS)).toEqual([0, 1])
})

test('a silent caller at another address stays', () => {
  const hostOf = (at) => (at === 0 ? '192.0.2.2' : '192.0.2.1')
  expect(droppedOf(MAX_ARRIVALS + 1, (at) => at > 0, hostOf)).toEqual([1])
})

describe.each([TCP, WS])('silent callers at %s', (listen) => {
  async function callersAt(address: string) {
    const closed = []
    async function call() {
      const port = portOf(address)
      const socket = listen === WS ? new WebSocket(`ws://127.0.0.1:${port}`) : connect(port, '127.0.0.1')
      socket.on('error', () => {}).on('close', () => closed.push(socket))
      onTestFinished(() => void (listen === WS ? socket.terminate() : socket.destroy()))
      await once(socket, listen === WS ? 'open' : 'connect')
      return socket
    }
    async function flood() {
      for (let silent = 0; silent < MAX_ARRIVALS + 5; silent++) await call()
      await until(() => closed.length >= 5)
    }
    return { call, flood, closed }
  }

  test('do not end a handshake that is under way', async () => {
    const { call, flood, closed } = await callersAt((await relay({ listen: [listen] })).address)
    const slow = await call()
    slow[listen === WS ? 'send' : 'write'](Buffer.from('\x13/multistream/1.0.0\n'))
    await once(slow, listen === WS ? 'message' : 'data')
    await flood()
    expect(closed.includes(slow)).toBe(false)
  })

  test('do not cut off an app that is connected', async () => {
    const { address } = await relay({ listen: [listen] })
    const app = await peer([])
    await app.setRelays([{ address }])
    const states = new Set()
    app.onChange(() => states.add(app.relays()[0].state))
    await (await callersAt(address)).flood()
    await app.setRelays([{ address, token: 'shown to make one round trip' }])
    expect([...states, app.relays()[0].state].filter((state) => state !== 'ready')).toEqual([])
  })
})
