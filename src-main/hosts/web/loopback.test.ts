import { once } from 'node:events'
import { request } from 'node:http'
import { describe, expect, onTestFinished, test } from 'vitest'
import { WebSocket } from 'ws'
import { RemoteApi } from '../../../shared/api/bridge.ts'
import { InputError } from '../../../shared/errors.ts'
import { appSite } from './app.ts'
import { listenOnLoopback } from './loopback.ts'
import { sideBySide } from './side-by-side.ts'

async function serve(call = async () => undefined) {
  const listeners = new Set<(event) => void>()
  const subscribe = (listener) => (listeners.add(listener), () => listeners.delete(listener))
  const site = { ...appSite({ call, subscribe }), page: async () => ({ type: 'text/html', body: 'the app' }) }
  const server = await listenOnLoopback(site)
  onTestFinished(server.close)
  return { ...server, listeners, address: new URL(server.url) }
}

async function get(url: string, headers = {}, method = 'GET') {
  const [response] = await once(request(url, { headers, method }).end(), 'response')
  const body = (await response.toArray()).join('')
  return { status: response.statusCode, headers: response.headers, body }
}

async function connect(url: string, options: object = { origin: new URL(url).origin }) {
  const socket = new WebSocket(`${url.replace('http', 'ws')}api`, options)
  const api = new RemoteApi(async (text) => socket.send(text))
  socket.on('message', (data) => api.receive(String(data)))
  socket.on('close', () => api.lose('gone'))
  await once(socket, 'open')
  return { socket, api }
}

describe('the guards', () => {
  test('serve the holder of the token, under either name of this machine', async () => {
    const { url, address } = await serve()
    expect(address.hostname).toBe('127.0.0.1')
    const { status, body, headers } = await get(url)
    expect([status, body]).toEqual([200, 'the app'])
    expect(headers['content-security-policy']).toMatch(/default-src 'none'.*frame-ancestors 'none'/)
    expect(headers['content-security-policy']).not.toMatch(/unsafe/)
    expect(headers['referrer-policy']).toBe('no-referrer')
    expect((await get(url, { host: `localhost:${address.port}` })).status).toBe(200)
    expect((await get(url, {}, 'POST')).status).toBe(405)
  })

  test("refuse a missing token, a nearly right one and another server's", async () => {
    const { address } = await serve()
    const other = (await serve()).address.pathname
    for (const path of ['/', '/index.html/', `${address.pathname.slice(0, -2)}!/`, other]) {
      expect(await get(address.origin + path)).toMatchObject({ status: 403 })
      await expect(connect(address.origin + path)).rejects.toThrow('403')
    }
  })

  test('refuse a foreign Host or Origin, even with the token', async () => {
    const { url, address } = await serve()
    for (const host of [`site.example:${address.port}`, '127.0.0.1', `127.0.0.1:${address.port}.example`]) {
      expect((await get(url, { host })).status).toBe(403)
      await expect(connect(url, { origin: `http://${host}`, headers: { host } })).rejects.toThrow('403')
    }
    for (const origin of ['https://site.example', 'null', 'http://127.0.0.1:1']) {
      expect((await get(url, { origin })).status).toBe(403)
      await expect(connect(url, { origin })).rejects.toThrow('403')
    }
    await expect(connect(url, {})).rejects.toThrow('403')
  })

  test('let the launch address give the token away once', async () => {
    const { launchUrl, address } = await serve()
    expect(launchUrl).not.toContain(address.pathname)
    expect((await get(launchUrl, { host: 'site.example' })).status).toBe(403)
    expect((await get(launchUrl)).headers.location).toBe(address.pathname)
    expect((await get(launchUrl)).status).toBe(403)
  })
})

describe('the bridge', () => {
  test('matches replies to calls, and keeps the message and kind of an error', async () => {
    const slow = Promise.withResolvers()
    const { url } = await serve(async (command, { id }) => {
      if (command === 'stop') throw new InputError(`There is no plan "${id}".`)
      if (command === 'leave') throw new Error('The disk is full.')
      return id === 'slow' ? slow.promise : id
    })
    const { api } = await connect(url)
    const first = api.call('availability', { id: 'slow' })
    expect(await api.call('availability', { id: 'fast' })).toBe('fast')
    slow.resolve('late')
    expect(await first).toBe('late')
    await expect(api.call('stop', { id: 'é' })).rejects.toEqual(new InputError('There is no plan "é".'))
    await expect(api.call('leave', { id: 'a' })).rejects.toEqual(new Error('The disk is full.'))
  })

  test('sends events to every tab, and forgets a tab that closes', async () => {
    const { url, listeners } = await serve()
    const tabs = [await connect(url), await connect(url)]
    const heard = tabs.map(({ api }) => new Promise((resolve) => api.subscribe(resolve)))
    const event = { type: 'deleted', id: 'a' }
    for (const listener of listeners) listener(event)
    expect(await Promise.all(heard)).toEqual([event, event])
    tabs[0].socket.close()
    await expect.poll(() => listeners.size, { timeout: 30_000 }).toBe(1)
  })

  test.each(['{', '[]', '{"id":"a","command":"close","payload":{}}', '{"id":"a","command":"stop"}'])(
    'hangs up on %s, fails the calls that wait, and serves the next tab',
    async (text) => {
      const called = []
      const { url } = await serve((command) => (called.push(command), new Promise(() => undefined)))
      const { api, socket } = await connect(url)
      const waiting = api.call('snapshot', {})
      socket.send(text)
      await expect(waiting).rejects.toThrow('gone')
      await expect(api.call('snapshot', {})).rejects.toThrow('gone')
      expect(called).toEqual(['snapshot'])
      await connect(url)
    },
  )
})

test('the demo page shows a name as text, and may frame only its own apps', async () => {
  const site = sideBySide([{ name: '"><script>', url: 'http://127.0.0.1:5/token/' }])
  expect((await site.page(''))!.body).not.toContain('<script>')
  expect(site.allowed('')).toEqual({ 'frame-src': "'self' http://127.0.0.1:5", 'frame-ancestors': "'self'" })
})
