import type { Connection, MultiaddrConnection } from '@libp2p/interface'
import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import { MAX_STRANGERS, Upkeep } from './upkeep.ts'

beforeEach(() => void vi.useFakeTimers())
afterEach(() => void vi.useRealTimers())

function watching() {
  type Fake = Connection & { stranger: boolean; wanted: boolean }
  const upkeep = new Upkeep({ isStranger: (c) => (c as Fake).stranger, isWanted: (c) => (c as Fake).wanted })
  return ({ stranger = false, wanted = false, streams = 0 }) => {
    const remoteAddr = { getComponents: () => [{ value: '192.0.2.1' }] }
    const connection = { status: 'open', remoteAddr, timeline: {}, stranger, wanted, streams: Array(streams) }
    const raw = Object.assign(new EventTarget(), {
      timeline: connection.timeline,
      abort: () => (connection.status = 'aborted'),
    })
    upkeep.onSocket(raw as unknown as MultiaddrConnection)
    upkeep.onConnection(connection as unknown as Fake)
    const ping = () => raw.dispatchEvent(Object.assign(new Event('message'), { data: new Uint8Array(30) }))
    return Object.assign(connection, { ping })
  }
}

test('silent and unused connections end, and the others last', () => {
  const open = watching()
  const [silent, ...pinging] = [open({ streams: 1 }), open({}), open({ wanted: true }), open({ streams: 1 })]
  const pass = (seconds: number) => {
    for (let second = 0; second < seconds; second++) {
      for (const connection of pinging) connection.ping()
      vi.advanceTimersByTime(1_000)
    }
    return [silent, ...pinging].map(({ status }) => status)
  }
  expect(pass(30)).toEqual(['open', 'open', 'open', 'open'])
  expect(pass(30)).toEqual(['open', 'aborted', 'open', 'open'])
  expect(pass(600)).toEqual(['aborted', 'aborted', 'open', 'open'])
})

test('a connection whose socket libp2p does not show is ended, not left without limits', () => {
  const upkeep = new Upkeep({ isStranger: () => true, isWanted: () => true })
  const abort = vi.fn()
  upkeep.onSocket({ timeline: {} } as MultiaddrConnection)
  upkeep.onConnection({ status: 'open', timeline: {}, abort } as unknown as Connection)
  expect(abort).toHaveBeenCalledOnce()
})

test('a crowd of strangers displaces only its own oldest', () => {
  const open = watching()
  const member = open({})
  const crowd = Array.from({ length: MAX_STRANGERS + 2 }, () => open({ stranger: true }))
  expect([member, ...crowd].filter(({ status }) => status !== 'open')).toEqual(crowd.slice(0, 2))
})

test('streams count against strangers even when they carry nothing', () => {
  const open = watching()
  const crowd = [1, 250, 256, 100].map((streams) => open({ stranger: true, streams }))
  expect(crowd.map(({ status }) => status)).toEqual(['open', 'open', 'aborted', 'open'])
})
