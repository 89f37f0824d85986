/** The check that a trustee is at its hostname, against a server of this test's own. */
import { once } from 'node:events'
import { Agent, createServer } from 'node:http'
import { Agent as SecureAgent } from 'node:https'
import { connect, type AddressInfo } from 'node:net'
import { expect, onTestFinished, test } from 'vitest'
import { formatSetupLink, formatTrusteeLink } from '../../shared/api/connection.ts'
import { peerOfPublicKey } from './identity.ts'
import { trusteeSecretOf } from './ticket.ts'
import { TRUSTEE_PATH } from '../../shared/api/trustees.ts'
import { downloadVia } from './proxy/download.ts'
import { hostnameOfTrustee, isAtItsHostname, trusteeAccessOf } from './trustees.ts'

const [RELAY, PEER, OTHER] = [1, 2, 3].map((byte) => peerOfPublicKey(Buffer.alloc(32, byte)))
const address = `/dns/relay.example.org/tcp/443/wss/p2p/${RELAY}`
const trustee = { name: 'North', peer: PEER, address }

/** The way out does the TLS, and has its own tests. This one leads to a plain server on loopback. */
async function serverThatSays(status: number, body: string) {
  const server = createServer(({ url }, response) =>
    response.writeHead(url === TRUSTEE_PATH ? status : 404, { location: TRUSTEE_PATH }).end(body),
  )
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void server.close())
  const createConnection = () => connect((server.address() as AddressInfo).port, '127.0.0.1')
  return downloadVia({ agentFor: (): Agent => Object.assign(new SecureAgent(), { createConnection }) })
}

test('a server has the trustee only if it names that very identity and name, over TLS', async () => {
  const truth = JSON.stringify({ name: 'North', peer: PEER })
  const honest = await serverThatSays(200, truth)
  expect(await isAtItsHostname(trustee, honest)).toBe(true)
  for (const claimed of [{ peer: OTHER }, { name: 'South' }, { address: address.replace('wss', 'ws') }])
    expect(await isAtItsHostname({ ...trustee, ...claimed }, honest)).toBe(false)
  for (const [status, body] of [
    [302, truth],
    [200, '<html>'],
    [200, truth + ' '.repeat(5_000)],
  ] as const)
    expect(await isAtItsHostname(trustee, await serverThatSays(status, body))).toBe(false)
})

test('a setup link and a trustee link give the same secret, from which the token does not follow', () => {
  const access = { address, token: trusteeSecretOf('open sesame') }
  expect(trusteeAccessOf(`Use ${formatSetupLink({ address, token: 'open sesame' })}.`)).toEqual(access)
  expect(trusteeAccessOf(`<${formatTrusteeLink(access)}>`)).toEqual(access)
  expect(trusteeAccessOf(` ${address}\n`)).toEqual({ address })
  expect(access.token).toMatch(/^[0-9a-f]{32}$/)
})

test('a hostname is shown with its port, unless that is the usual one', () => {
  expect([address, address.replace('443', '8443')].map(hostnameOfTrustee)).toEqual([
    'relay.example.org',
    'relay.example.org:8443',
  ])
})
