import { once } from 'node:events'
import { get } from 'node:http'
import { describe, expect, test } from 'vitest'
import { WebSocket } from 'ws'
import { RemoteApi } from '../shared/api/bridge.ts'
import { LOOPBACK, run, scratch, start, testSignals } from './tacit.ts'

const SERVE = ['serve', '--json', ...LOOPBACK]

async function serve(args: string[], env = {}) {
  const server = start([...SERVE, ...args], { env })
  const url = new URL((await server.event('listening')).url)
  const socket = new WebSocket(`ws://${url.host}${url.pathname}api`, { origin: url.origin })
  const api = new RemoteApi(async (text) => socket.send(text))
  socket.on('message', (data) => api.receive(String(data)))
  await once(socket, 'open')
  return { ...server, url, api }
}

describe('tacit serve', () => {
  testSignals(
    'keeps what was entered in a folder of the user, across Ctrl-C, under a new token',
    async () => {
      const folder = scratch()
      const env = { HOME: folder, APPDATA: folder, XDG_DATA_HOME: '' }
      const first = await serve([], env)
      await first.api.call('setProfile', { name: 'Finance' })
      await expect(first.api.call('setProfile', { name: '' })).rejects.toThrow(/name.*must not be empty/)
      first.child.kill('SIGINT')
      expect(await first.exit).toMatchObject({ status: 0, stderr: '' })

      const second = await serve(['--port', first.url.port], env)
      expect(second.url.port).toBe(first.url.port)
      expect((await fetch(first.url)).status).toBe(403)
      expect((await second.api.call('snapshot', {})).home.profile).toMatchObject({ name: 'Finance' })
    },
  )

  test('serves the built interface and no file outside it', async () => {
    const { url } = await serve(['--home', scratch()])
    const [, script] = /src="([^"]+\.js)"/.exec(await (await fetch(url)).text())!
    expect((await fetch(new URL(script, url))).headers.get('content-type')).toMatch(/javascript/)
    for (const path of [
      '../icon.png',
      '..%2ficon.png',
      '%2e%2e/icon.png',
      'assets/../../icon.png',
      '..\\icon.png',
    ]) {
      const [response] = await once(
        get({ host: url.hostname, port: url.port, path: url.pathname + path }),
        'response',
      )
      expect(response.resume().statusCode, path).toBe(404)
    }
  })

  test('names a port that is taken or is no port, and a home in use', async () => {
    const home = scratch()
    const { url } = await serve(['--home', home])
    for (const port of [url.port, '80a', '65536'])
      expect(await run([...SERVE, '--home', scratch(), '--port', port])).toMatchObject({
        status: 2,
        error: expect.stringMatching(`--port.*${port}`),
      })
    expect((await run([...SERVE, '--home', home])).error).toContain(home)
  })
})
