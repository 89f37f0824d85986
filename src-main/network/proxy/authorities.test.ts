/** Each system's store, with its tools played by the test. test/certificates.test.ts has real certificates. */
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { rootCertificates } from 'node:tls'
import { expect, test } from 'vitest'
import { scratch } from '../../../test/tacit.ts'
import { authorities, type System } from './authorities.ts'

const base64 = (name: string) => Buffer.from(name).toString('base64')
const pem = (name: string) => `-----BEGIN CERTIFICATE-----\n${base64(name)}\n-----END CERTIFICATE-----\n`
const failing = () => Promise.reject(new Error('It failed'))

/** What is trusted besides Node's own, all of which must stay. */
async function added(system: Partial<System>) {
  const all = await authorities({ platform: 'linux', env: {}, run: failing, ...system })
  return all.slice(new Set(rootCertificates).size)
}

test('on Linux: the bundle and NODE_EXTRA_CA_CERTS, each certificate once', async () => {
  const env = { SSL_CERT_FILE: join(scratch(), 'bundle'), NODE_EXTRA_CA_CERTS: join(scratch(), 'extra') }
  writeFileSync(
    env.SSL_CERT_FILE,
    `# Comment\n${rootCertificates[0]}\n${pem('company').replaceAll('\n', '\r\n')}`,
  )
  writeFileSync(env.NODE_EXTRA_CA_CERTS, pem('extra') + pem('company'))
  expect(await added({ env })).toEqual(['extra', 'company'].map(pem))
})

test('TACIT_CA_CERTS names more, since the packaged app is not given NODE_EXTRA_CA_CERTS', async () => {
  const env = { TACIT_CA_CERTS: join(scratch(), 'more') }
  writeFileSync(env.TACIT_CA_CERTS, pem('company'))
  expect(await added({ platform: 'win32', env })).toEqual([pem('company')])
})

test.each(['win32', 'darwin'] as const)(
  'on %s: Node’s reading where it has one, and nothing from a tool that fails',
  async (platform) => {
    expect(await added({ platform, getCACertificates: () => [pem('company')] })).toEqual([pem('company')])
    expect(await added({ platform })).toEqual([])
  },
)

test('on Windows with Node 20: the root store', async () => {
  const run = async () => `${base64('one')}\r\n${base64('two')}\r\n`
  expect(await added({ platform: 'win32', run })).toEqual(['one', 'two'].map(pem))
})

test('on macOS with Node 20: only what the system verifies', async () => {
  const run = async (_, [command, ...args]) => {
    if (command === 'find-certificate') return pem('distrusted') + pem('company')
    return readFileSync(args[args.indexOf('-c') + 1], 'utf8') === pem('company') ? '' : failing()
  }
  expect(await added({ platform: 'darwin', run })).toEqual([pem('company')])
})
