/** Laptops whose only way out is tinyproxy, and beyond it a relay behind Caddy, run from the files in deploy/. */
import { once } from 'node:events'
import { readFileSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { run, scratch, start } from '../tacit.ts'
import { hosts, lan } from './hosts.ts'

export const NAME = 'relay.example.org'
export const TOKEN = 'token-of-the-operator'
export const PASSWORD = 'password-for-the-proxy'
export const PROXY = 'http://10.1.0.1:3128'
export const withLogin = (password: string) => PROXY.replace('//', `//staff:${password}@`)

/** Resolves when the program has printed `text`, with a function that gives all it has printed. */
export function printed(child, text: string) {
  let said = ''
  return new Promise<() => string>((done, fail) => {
    for (const stream of [child.stdout, child.stderr])
      stream.on('data', (chunk) => (said += chunk).includes(text) && done(() => said))
    child.on('close', () => fail(new Error(said)))
  })
}

/** The unit's command, from `relay` on, with its home moved. */
export function unitArguments(home: string, name = NAME) {
  const unit = readFileSync('deploy/tacit-relay.service', 'utf8').replaceAll('\\\n', '')
  const [, command] = /^ExecStart=.*tacit\.cjs (.*) \$TACIT_RELAY_FLAGS$/m.exec(unit)!
  return command
    .replace('/var/lib/tacit-relay', home)
    .replace('/var/cache/tacit-relay', `${home}-trustee`)
    .replace('${TACIT_RELAY_HOST}', name)
    .replace('${TACIT_TRUSTEE_NAME}', name.split('.')[1])
    .split(/ +/)
}

export async function company(people: number, { idleSeconds = 600 } = {}) {
  const [gateway, server, ...laptops] = await hosts(2 + people)
  const office = await lan('10.1.0', gateway, ...laptops)
  office.isolate(...laptops)
  await lan('10.2.0', gateway, server)
  const folder = scratch()
  const saved = (name: string, ...lines: string[]) => {
    writeFileSync(join(folder, name), `${lines.join('\n')}\n`)
    return join(folder, name)
  }

  const home = join(folder, 'relay')
  const env = { TACIT_RELAY_TOKEN: TOKEN }
  const relay = start([...unitArguments(home), '--json'], { prefix: server.prefix, env })
  const local = ['{', 'local_certs', 'skip_install_trust', 'admin off', '}']
  const caddy = server.launch(
    ...[
      'env',
      `HOME=${folder}`,
      `XDG_DATA_HOME=${folder}`,
      `XDG_CONFIG_HOME=${folder}`,
      'caddy',
      'run',
      '--config',
    ],
    saved('Caddyfile', ...local, `import ${resolve('deploy/Caddyfile')}`),
  )
  const settings = ['Port 3128', 'ConnectPort 443', `Timeout ${idleSeconds}`, `BasicAuth staff ${PASSWORD}`]
  // Only the proxy knows the relay's name.
  const proxy = gateway.launch(
    ...['unshare', '--mount', 'sh', '-c', 'mount --bind "$0" /etc/hosts && exec tinyproxy -d -c "$1"'],
    saved('hosts', `10.2.0.2 ${NAME}`),
    saved('tinyproxy.conf', ...settings),
  )
  const [proxyLog, caddyLog] = await Promise.all([
    printed(proxy, 'Accepting connections'),
    printed(caddy, 'certificate obtained successfully'),
    relay.event('listening'),
  ])
  const { events } = await run(['relay', '--home', home, '--setup-link', '--json'], { env })

  return {
    laptops,
    relay,
    home,
    setupLink: events[0].link as string,
    /** A laptop's environment: the proxy, and a system store that holds the local authority. */
    env: {
      HTTPS_PROXY: withLogin(PASSWORD),
      SSL_CERT_FILE: join(folder, 'caddy/pki/authorities/local/root.crt'),
    },
    proxyLog,
    caddyLog,
    async stopRelay() {
      relay.child.kill('SIGTERM')
      await once(relay.child, 'close')
    },
  }
}
