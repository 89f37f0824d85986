/** The system's store with real certificates, made by OpenSSL, and a server that is slow to accept. */
import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync, writeFileSync } from 'node:fs'
import { connect } from 'node:net'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { createSecureContext, createServer } from 'node:tls'
import { multiaddr } from '@multiformats/multiaddr'
import { expect, onTestFinished, test } from 'vitest'
import { authorities } from '../src-main/network/proxy/authorities.ts'
import { Egress } from '../src-main/network/proxy/egress.ts'
import { openSocket, secure } from '../src-main/network/proxy/sockets.ts'
import { listening, standInProxy } from '../src-main/network/proxy/testing/proxies.ts'
import { transportsFor } from '../src-main/platform/node/transports.ts'
import { need, works } from './namespaces/hosts.ts'
import { scratch } from './tacit.ts'

need(works('openssl', 'version'), 'These tests need OpenSSL')
const never = new AbortController().signal

/** A root, a server's chain, and an expired certificate with the name and key of the chain's intermediate. */
function certificates() {
  const cwd = scratch()
  const openssl = (words: string) => execFileSync('openssl', words.split(' '), { cwd, stdio: 'pipe' })
  const request = (name: string, more: string) =>
    openssl(
      `req -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout ${name}.key -subj /CN=${name} ${more}`,
    )
  const sign = (name: string, by: string, days: number, out = name) =>
    openssl(
      `x509 -req -in ${name}.csr -CA ${by} -CAkey ${by}.key -copy_extensions copy -days ${days} -out ${out}`,
    )
  request('root', '-x509 -days 2 -out root')
  request('middle', '-addext basicConstraints=critical,CA:true -out middle.csr')
  request('server', '-addext subjectAltName=IP:127.0.0.1 -out server.csr')
  sign('middle', 'root', 2)
  sign('middle', 'root', -1, 'expired')
  sign('server', 'middle', 2)
  return (name: string) => readFileSync(join(cwd, name), 'utf8')
}

test('an expired certificate in the system’s store or a company’s file does not spoil a valid chain', async () => {
  const text = certificates()
  const server = createServer({ key: text('server.key'), cert: text('server') + text('middle') }, (socket) =>
    socket.end(),
  )
  const target = new URL(`https://127.0.0.1:${await listening(server)}`)
  const reach = async (ca: string[]) =>
    (await secure(await openSocket(target, never), target, never, createSecureContext({ ca }))).end()
      .authorized

  const store = [text('expired'), text('root')]
  await expect(reach(store)).rejects.toThrow('expired')
  expect(await reach(await authorities({ platform: 'win32', env: {}, getCACertificates: () => store }))).toBe(
    true,
  )

  const env = { TACIT_CA_CERTS: join(scratch(), 'company.pem') }
  writeFileSync(env.TACIT_CA_CERTS, store.join(''))
  expect(await reach(await authorities({ platform: 'win32', env, getCACertificates: () => [] }))).toBe(true)
})

test('a proxy that is reached over TLS is verified before it is given a login, and so is the server behind it', async () => {
  process.env.NODE_TLS_REJECT_UNAUTHORIZED = '0'
  process.env.TACIT_CA_CERTS = join(scratch(), 'company.pem')
  onTestFinished(() => {
    delete process.env.NODE_TLS_REJECT_UNAUTHORIZED
    delete process.env.TACIT_CA_CERTS
  })
  const text = certificates()
  const tls = { key: text('server.key'), cert: text('server') + text('middle') }
  const port = await listening(createServer(tls, (socket) => socket.end()))
  const { url, seen } = await standInProxy({ tls })
  async function reach(hostname: string, trusted: string) {
    writeFileSync(process.env.TACIT_CA_CERTS, trusted)
    const proxy = { url, login: { username: 'ann', password: 'sesame' } }
    const egress = new Egress({ ways: async () => [proxy] })
    const target = new URL(`https://${hostname}:${port}`)
    return (await egress.secure((await egress.reach(target)).socket, target)).end().authorized
  }

  await expect(reach('127.0.0.1', '')).rejects.toMatchObject({
    kind: 'tls',
    message: expect.stringContaining('an authority that this computer does not trust'),
  })
  expect(await reach('127.0.0.1', text('root'))).toBe(true)
  expect(seen).toEqual([{ target: `127.0.0.1:${port}`, login: 'ann:sesame' }])
  // The certificate fits the proxy's address, and not this one.
  await expect(reach('127.0.0.2', text('root'))).rejects.toThrow('is for another name')
})

/** Each connects, and gives the function that hangs up. */
const DIALS = {
  'the way out': async (port: number, lookup) => {
    const socket = await openSocket(new URL(`http://far.example:${port}`), never, lookup)
    return () => socket.destroy()
  },
  'libp2p’s TCP': async (port: number, lookup) => {
    const [tcp] = transportsFor({ confinement: { lookup } }, undefined)
    const quiet = Object.assign(() => undefined, { error() {}, trace() {}, newScope: () => quiet })
    const options = { signal: never, upgrader: { upgradeOutbound: async (raw) => raw } }
    const raw = await tcp({ logger: { forComponent: () => quiet } }).dial(
      multiaddr(`/dns/far.example/tcp/${port}`),
      options,
    )
    return () => raw.abort(new Error('Done'))
  },
}

test.for(Object.keys(DIALS))('%s does not give up an address that takes a second to answer', async (way) => {
  // While its queue is full the kernel drops a new connection's first packet, which is sent again after a second.
  const program = `require('net').createServer().listen({ host: '127.0.0.1', port: 0, backlog: 1 }, function () { console.log(this.address().port) })`
  const server = spawn(process.execPath, ['-e', program])
  onTestFinished(() => void server.kill('SIGKILL'))
  const port = Number((await once(server.stdout, 'data'))[0])
  server.kill('SIGSTOP')
  const queue = [0, 1].map(() => connect(port, '127.0.0.1').on('error', () => undefined))
  await Promise.all(queue.map((socket) => once(socket, 'connect')))

  const lookup = (_name, _options, found) =>
    found(
      null,
      ['127.0.0.1', '127.0.0.2'].map((address) => ({ address, family: 4 })),
    )
  // Nothing listens at the second address.
  const dialled = DIALS[way](port, lookup).then((hangUp) => void hangUp())
  await Promise.all([expect(dialled).resolves.toBeUndefined(), sleep(500).then(() => server.kill('SIGCONT'))])
  for (const each of queue) each.destroy()
})
