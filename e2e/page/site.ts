/** A real relay with its trustee behind Caddy and TLS, on loopback, and a copy of the page on a static host. */
import { execFileSync, spawn } from 'node:child_process'
import { createHash, X509Certificate } from 'node:crypto'
import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { createInterface } from 'node:readline'
import { freePort, smtpServer } from '../../test/smtp/index.ts'
import { listening, type Cleanup } from '../peers.ts'
import { Line } from './line.ts'

export const BIN = resolve(process.env.TACIT_DIST ?? 'dist', 'tacit.cjs')
export const TOKEN = 'open sesame'

export type Site = Awaited<ReturnType<typeof startSite>>

export async function startSite(folder: string, cleanups: Cleanup[], carriesMail = false) {
  const [web, copy, socket] = [await freePort(), await freePort(), await freePort()]
  const line = await new Line(web).open()
  cleanups.push(async () => line.close())
  const [files, home] = ['page', 'relay'].map((name) => join(folder, name))
  execFileSync(process.execPath, [BIN, 'page', join(files, 'tacit')])

  const deployed = readFileSync('deploy/Caddyfile', 'utf8')
    .replace('relay.example.org {', `localhost:${web} {\nlog`)
    .replace('4002', `${socket}`)
  const options =
    'local_certs\nskip_install_trust\nadmin off\nauto_https disable_redirects\ndefault_bind 127.0.0.1'
  const protocols = 'servers {\nprotocols h1 h2\n}'
  const staticHost = `localhost:${copy} {\nroot * "${files}"\nfile_server\n}`
  writeFileSync(join(folder, 'Caddyfile'), `{\n${options}\n${protocols}\n}\n${deployed}\n${staticHost}\n`)
  const homes = { HOME: folder, XDG_DATA_HOME: folder, XDG_CONFIG_HOME: folder }
  const caddy = spawn('caddy', ['run', '--config', 'Caddyfile'], {
    cwd: folder,
    env: { ...process.env, ...homes },
  })
  cleanups.push(async () => void caddy.kill('SIGKILL'))
  let said = ''
  await new Promise((resolve, reject) => {
    createInterface(caddy.stderr).on(
      'line',
      (text) => /certificate obtained/.test((said += text)) && resolve(0),
    )
    caddy.on('error', reject).on('exit', () => reject(new Error(said)))
  })

  const authority = join(folder, 'caddy/pki/authorities/local')
  const trust = { SSL_CERT_FILE: join(authority, 'root.crt'), https_proxy: '', HTTPS_PROXY: '' }
  const { publicKey } = new X509Certificate(readFileSync(join(authority, 'intermediate.crt')))
  const smtp = await smtpServer()
  cleanups.push(smtp.stop)
  if (carriesMail) await smtp.start()
  const args = [
    ...['relay', '--home', home, '--token', TOKEN, '--trustee', 'Northwind'],
    ...['--listen', `/ip4/127.0.0.1/tcp/${socket}/ws`, '--announce', `/dns4/localhost/tcp/${line.port}/wss`],
    ...['--download', '<b>Windows</b>=https://example.org/tacit.exe'],
    ...(carriesMail ? ['--smtp', smtp.url, '--mail-from', 'tacit@northwind.test'] : []),
  ]
  const [address] = (await listening(args, cleanups, trust)).addresses
  return {
    line,
    trust,
    address: address as string,
    host: `localhost:${line.port}`,
    smtp,
    setupLink: execFileSync(
      process.execPath,
      [BIN, 'relay', '--home', home, '--token', TOKEN, '--setup-link'],
      { encoding: 'utf8' },
    ).trim(),
    /** For Chromium, which keeps no cache for a certificate whose error it only ignores. */
    pin: createHash('sha256')
      .update(publicKey.export({ type: 'spki', format: 'der' }))
      .digest('base64'),
    staticFolder: join(files, 'tacit'),
    atStaticHost: (link: string) => link.replace(/^[^#]*/, `https://localhost:${copy}/tacit/`),
    /** The requests that the web server has answered, as in "GET /join". */
    requests: () =>
      [...said.matchAll(/"method":"(\w+)".*?"uri":"(.*?)"/g)].map(([, ...both]) => both.join(' ')),
    /** All that the relay stores below `part`, by path. */
    stored: (part = '') =>
      Object.fromEntries(
        readdirSync(join(home, part), { recursive: true, withFileTypes: true })
          .filter((entry) => entry.isFile())
          .map(({ parentPath, name }) => [
            join(parentPath, name),
            readFileSync(join(parentPath, name), 'latin1'),
          ]),
      ),
  }
}
