/** Proxies on loopback, until the test ends: tinyproxy, and a stand-in that egress.test.ts holds to it. */
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { createServer as createSecureServer, type ServerOptions } from 'node:https'
import { connect, type AddressInfo, type Server } from 'node:net'
import { join } from 'node:path'
import { onTestFinished, vi } from 'vitest'
import { scratch } from '../../../../test/tacit.ts'

export interface Rules {
  /** As in "ann:sesame". */
  login?: string
  /** The only port that may be reached. */
  port?: number
}

/** Resolves to the port. */
export async function listening(server: Server) {
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void server.close())
  return (server.address() as AddressInfo).port
}

export async function unusedPort() {
  const server = createServer()
  const port = await listening(server)
  await once(server.close(), 'close')
  return port
}

/** Every name leads to loopback. With `answer`, it says that to each request and hangs up. */
export async function standInProxy(rules: Rules & { answer?: string; tls?: ServerOptions } = {}) {
  const seen: { target: string; login?: string }[] = []
  const server = rules.tls ? createSecureServer(rules.tls) : createServer()
  server.on('connect', ({ url, headers }, near) => {
    const basic = headers['proxy-authorization']?.replace('Basic ', '')
    const login = basic && Buffer.from(basic, 'base64').toString()
    const port = Number(url.split(':').at(-1))
    const refuse = (status: string) => void near.end(`HTTP/1.1 ${status}\r\n\r\n`)
    seen.push({ target: url, login })
    near.on('error', () => undefined)
    if (rules.answer !== undefined) return void near.end(rules.answer)
    if (rules.login && login !== rules.login) return refuse(login ? '401 Wrong login' : '407 No login')
    if (rules.port && port !== rules.port) return refuse('403 Not that port')
    const far = connect(port, '127.0.0.1', () => {
      near.write('HTTP/1.1 200 OK\r\n\r\n')
      near.pipe(far).pipe(near)
    })
    far.on('error', ({ syscall }) => (syscall === 'connect' ? refuse('500 Nobody there') : near.destroy()))
  })
  const at = `127.0.0.1:${await listening(server)}`
  return { at, url: `${rules.tls ? 'https' : 'http'}://${at}`, seen }
}

export async function tinyproxy(rules: Rules = {}) {
  const port = await unusedPort()
  const file = join(scratch(), 'tinyproxy.conf')
  const settings = [`Port ${port}`, 'Listen 127.0.0.1', 'Timeout 60']
  if (rules.login) settings.push(`BasicAuth ${rules.login.replace(':', ' ')}`)
  if (rules.port) settings.push(`ConnectPort ${rules.port}`)
  writeFileSync(file, `${settings.join('\n')}\n`)
  const child = spawn('tinyproxy', ['-d', '-c', file], { stdio: 'ignore' })
  onTestFinished(() => void child.kill('SIGKILL'))
  await vi.waitFor(() => once(connect(port, '127.0.0.1').end(), 'connect'), { timeout: 60_000 })
  return { url: `http://127.0.0.1:${port}` }
}
