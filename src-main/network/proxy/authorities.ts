/**
 * The certificate authorities to trust: Node's own and the system's, where a company puts that of a proxy which
 * inspects TLS. Node reads the system's store itself from 22.15. Before that, the system's tools are asked.
 */
import { execFile } from 'node:child_process'
import { X509Certificate } from 'node:crypto'
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import tls from 'node:tls'
import { promisify } from 'node:util'

/** Debian and Arch, Fedora, SUSE, and Alpine and the BSDs. */
const BUNDLES = [
  '/etc/ssl/certs/ca-certificates.crt',
  '/etc/pki/tls/certs/ca-bundle.crt',
  '/etc/ssl/ca-bundle.pem',
  '/etc/ssl/cert.pem',
]
/** The user's view of the root store takes in the computer's and group policy's. */
const LIST_WINDOWS_ROOTS =
  'Get-ChildItem Cert:\\CurrentUser\\Root | ForEach-Object { [Convert]::ToBase64String($_.RawData) }'

export interface System {
  platform: NodeJS.Platform
  env: NodeJS.ProcessEnv
  getCACertificates?(kind: 'system'): string[]
  /** Resolves with the output, or rejects if the program fails. */
  run(program: string, args: string[]): Promise<string>
}

const THIS_SYSTEM: System = {
  platform: process.platform,
  env: process.env,
  getCACertificates: (tls as Pick<System, 'getCACertificates'>).getCACertificates,
  run: async (program, args) =>
    (await promisify(execFile)(program, args, { timeout: 8_000, maxBuffer: 2 ** 24, windowsHide: true }))
      .stdout,
}

/** In PEM. A store that cannot be read adds nothing, and a certificate that needs it is then refused. */
export async function authorities(system = THIS_SYSTEM): Promise<string[]> {
  const texts = [
    // Node leaves these out once it is given a list.
    await readIfThere(system.env.NODE_EXTRA_CA_CERTS),
    // The packaged app is never given that variable.
    await readIfThere(system.env.TACIT_CA_CERTS),
    ...(await systemStore(system).catch(() => [])),
  ]
  const added = texts.flatMap(certificatesIn).filter(isValidNow)
  return [...new Set([...tls.rootCertificates.flatMap(certificatesIn), ...added])]
}

/** Windows' store has intermediates too, as may a company's file. OpenSSL takes an expired one from there before the good one that a server sends. */
function isValidNow(pem: string): boolean {
  try {
    const { validFrom, validTo } = new X509Certificate(pem)
    return Date.parse(validFrom) <= Date.now() && Date.now() <= Date.parse(validTo)
  } catch {
    // Whether it is a certificate at all is for TLS to say.
    return true
  }
}

async function systemStore(system: System): Promise<string[]> {
  const { platform, env, getCACertificates, run } = system
  if (platform !== 'win32' && platform !== 'darwin')
    return Promise.all((env.SSL_CERT_FILE ? [env.SSL_CERT_FILE] : BUNDLES).map(readIfThere))
  if (getCACertificates) return getCACertificates('system')
  if (platform === 'darwin') return keychainRoots(system)
  const shell = `${env.SystemRoot ?? 'C:\\Windows'}\\System32\\WindowsPowerShell\\v1.0\\powershell.exe`
  const listed = await run(shell, ['-NoProfile', '-NonInteractive', '-Command', LIST_WINDOWS_ROOTS])
  return listed.split(/\s+/).filter(Boolean).map(pemOf)
}

/** A keychain also holds certificates that nobody trusts, so macOS is asked about each. */
async function keychainRoots({ run }: System): Promise<string[]> {
  const found = certificatesIn(await run('/usr/bin/security', ['find-certificate', '-a', '-p']))
  const folder = await mkdtemp(join(tmpdir(), 'tacit-roots-'))
  const trusted: string[] = []
  try {
    for (const pem of new Set(found)) {
      const file = join(folder, 'candidate.pem')
      await writeFile(file, pem)
      await run('/usr/bin/security', ['verify-cert', '-p', 'ssl', '-c', file, '-l', '-L']).then(
        () => trusted.push(pem),
        () => undefined,
      )
    }
  } finally {
    await rm(folder, { recursive: true, force: true })
  }
  return trusted
}

async function readIfThere(path: string | undefined): Promise<string> {
  return path ? readFile(path, 'utf8').catch(() => '') : ''
}

/** Each in one spelling, so that copies are seen to be the same. */
function certificatesIn(text: string): string[] {
  const blocks = text.matchAll(/-----BEGIN CERTIFICATE-----([\s\w+/=]+)-----END CERTIFICATE-----/g)
  return [...blocks].map(([, body]) => pemOf(body.replace(/\s/g, '')))
}

function pemOf(base64: string): string {
  return `-----BEGIN CERTIFICATE-----\n${base64.replace(/.{1,64}/g, '$&\n')}-----END CERTIFICATE-----\n`
}
