/** The way out, on loopback. test/certificates.test.ts has TLS, and test/proxy.test.ts a whole office. */
import { once } from 'node:events'
import { createServer } from 'node:http'
import { createServer as createSilentServer } from 'node:net'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { need, works } from '../../../test/namespaces/hosts.ts'
import { httpRequest } from '../../platform/node/http.ts'
import { parseProxy } from './choice.ts'
import { Egress } from './egress.ts'
import { listening, standInProxy, tinyproxy, unusedPort } from './testing/proxies.ts'

function through(proxy: string, login?: string) {
  const way = parseProxy(login ? proxy.replace('//', `//${login}@`) : proxy, 'The proxy')
  const egress = new Egress({ ways: async () => [way] })
  onTestFinished(() => egress.stop())
  /** The body, or else the kind and the message of the refusal. */
  function get(port: number, hostname = '127.0.0.1') {
    const url = new URL(`http://${hostname}:${port}/secret.ics`)
    const limits = { signal: new AbortController().signal, bodyFor: [200], maxBytes: 1e6 }
    return httpRequest(url, { agent: egress.agentFor(url), ...limits }).then(
      ({ body }) => body.toString(),
      ({ cause }) => `${cause.kind}: ${cause.message.replace(way.url, 'P')}`,
    )
  }
  return { egress, get }
}

describe.each([
  ['the stand-in', standInProxy],
  ['tinyproxy', tinyproxy],
])('through %s', (_, proxy) => {
  need(proxy === standInProxy || works('tinyproxy', '-v'), 'These tests need tinyproxy')

  test('a request reaches its server, and the proxy’s login does not', async () => {
    const port = await listening(
      createServer(({ url, headers }, response) => response.end(`${url} ${headers['proxy-authorization']}`)),
    )
    const { url } = await proxy({ login: 'ann:sesame', port })
    expect(await through(url, 'ann:sesame').get(port)).toBe('/secret.ics undefined')
  })

  test('a missing login, a wrong one and a port that is not allowed are told apart', async () => {
    const port = await listening(createServer((_, response) => response.end('Reached')))
    const { url } = await proxy({ login: 'ann:sesame', port: await unusedPort() })
    expect(
      await Promise.all(['', 'ann:wrong', 'ann:sesame'].map((each) => through(url, each).get(port))),
    ).toEqual([
      'proxy login: The proxy P asks for a user name and password (HTTP 407)',
      'proxy login: The proxy P refused the user name or password (HTTP 401)',
      `proxy: The proxy P does not allow 127.0.0.1:${port} (HTTP 403)`,
    ])
  })

  test('a server that is down is not blamed on the proxy', async () => {
    const { url } = await proxy()
    const port = await unusedPort()
    expect(await through(url).get(port)).toBe(
      `proxy: The proxy P could not reach 127.0.0.1:${port} (HTTP 500)`,
    )
  })
})

test.each([
  ['HTTP/1.1 407 No\r\nProxy-Authenticate: Negotiate\r\nProxy-Authenticate: NTLM\r\n\r\n', 'a kind of login'],
  [
    'HTTP/1.1 407 No\r\nProxy-Authenticate: NTLM\r\nProxy-Authenticate: Basic\r\n\r\n',
    'asks for a user name',
  ],
  ['HTTP/1.1 302 Found\r\nLocation: /sign-in\r\n\r\n', 'does not allow calendar.invalid:80 (HTTP 302)'],
  ['HTTP/1.1 nonsense\r\n\r\n', 'proxy unreachable: The proxy P is not an HTTP proxy'],
  ['SSH-2.0-OpenSSH_9.2\r\n', 'or is not an HTTP proxy'],
  ['', 'proxy unreachable: The proxy P closed the connection without an answer'],
])('a proxy that answers %j is named with the cause', async (answer, cause) => {
  const { url } = await standInProxy({ answer })
  expect(await through(url).get(80, 'calendar.invalid')).toContain(cause)
})

test('a refused password is not sent again until the way out is reset', async () => {
  const { url, seen } = await standInProxy({ login: 'ann:other' })
  const { egress, get } = through(url, 'ann:sésame')
  for (let k = 0; k < 3; k++) expect(await get(80, 'calendar.invalid')).toContain('refused the user name')
  expect(seen).toEqual([{ target: 'calendar.invalid:80', login: 'ann:sésame' }])
  egress.reset()
  await get(80, 'calendar.invalid')
  expect(seen).toHaveLength(2)
})

test('ten seconds end a step that gets no answer, and leave a connection that is in use', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] })
  onTestFinished(() => void vi.useRealTimers())
  const silent = createSilentServer((socket) => socket.resume())
  const target = new URL(`https://127.0.0.1:${await listening(silent)}`)
  const direct = new Egress({ ways: async () => ['direct'] })
  const [{ socket: inUse }, { socket }] = [await direct.reach(target), await direct.reach(target)]
  const steps = [
    through(`http://${target.host}`).get(80, 'calendar.invalid'),
    direct.secure(socket, target).catch(({ message }) => message),
  ]
  while (vi.getTimerCount() < 2) await new Promise(setImmediate)
  vi.advanceTimersByTime(10_000)
  expect(await Promise.all(steps)).toEqual([
    'proxy unreachable: The proxy P did not answer in time',
    'No secure connection could be made to 127.0.0.1 (ETIMEDOUT)',
  ])
  expect([inUse.destroyed, socket.destroyed]).toEqual([false, true])
  inUse.destroy()
})

test('stopping hangs up on a proxy that has yet to answer', async () => {
  const silent = createSilentServer((socket) => socket.resume())
  const { egress, get } = through(`http://127.0.0.1:${await listening(silent)}`)
  const asking = get(80, 'calendar.invalid')
  const [socket] = await once(silent, 'connection')
  egress.stop()
  await once(socket, 'close')
  expect(await asking).toContain('ECANCELED')
})
