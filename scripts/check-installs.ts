/** Installs Tacit in empty folders, from a tarball and from the last commit, and uses it there. */
import assert from 'node:assert/strict'
import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { pathToFileURL } from 'node:url'

const NEEDED = /^(package\.json|README\.md|LICENSE|dist\/.+|examples\/.+\.(json|ics)|schemas\/.+\.json)$/
const NEVER = /\.(map|ts|svelte)$/
const BIN = 'node_modules/.bin/tacit'

const outputOf = (cwd: string, program: string, ...args: string[]): string =>
  execFileSync(program, args, {
    cwd,
    encoding: 'utf8',
    timeout: 600_000,
    stdio: ['ignore', 'pipe', 'inherit'],
  })

function checkFiles(folder: string): void {
  const root = join(folder, 'node_modules/tacit')
  const files = (readdirSync(root, { recursive: true }) as string[]).filter((file) =>
    statSync(join(root, file)).isFile(),
  )
  assert.deepEqual(
    files.filter((file) => !NEEDED.test(file) || NEVER.test(file)),
    [],
  )
  for (const start of ['LICENSE', 'examples/', 'schemas/'])
    assert(
      files.some((file) => file.startsWith(start)),
      `${start} is missing`,
    )
  assert.deepEqual(
    readdirSync(join(folder, 'node_modules')).filter((name) => !name.startsWith('.')),
    ['tacit'],
  )

  const licenses = readFileSync(join(root, 'dist/THIRD-PARTY-LICENSES.txt'), 'utf8')
  for (const name of ['libp2p', 'ical.js', 'svelte', '@noble/curves', '@fontsource-variable/figtree'])
    assert(licenses.includes(`\n${name} `), `the licence of ${name} is missing`)
}

function checkDemo(folder: string): void {
  const events = outputOf(folder, BIN, 'demo', '--json')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))
  assert(
    events.some(({ event, status }) => event === 'result' && status === 'scheduled'),
    'the demo scheduled nothing',
  )
}

async function checkServe(folder: string): Promise<void> {
  const args = ['serve', '--json', '--home', 'home', '--listen', '/ip4/127.0.0.1/tcp/0', '--no-mdns']
  const child = spawn(BIN, args, { cwd: folder, stdio: ['ignore', 'pipe', 'inherit'] })
  const exit = once(child, 'exit')
  try {
    const [line] = await once(createInterface(child.stdout), 'line', { signal: AbortSignal.timeout(60_000) })
    const { url } = JSON.parse(line)
    const html = await (await fetch(url)).text()
    const parts = [...html.matchAll(/(?:src|href)="(\.[^"]+)"/g)].map(([, path]) => new URL(path, url))
    assert(parts.length > 0, 'the page has no script')
    for (const part of parts) assert.equal((await fetch(part)).status, 200, part.pathname)
  } finally {
    child.kill()
  }
  assert.deepEqual(await exit, [0, null])
}

const scratch = mkdtempSync(join(tmpdir(), 'tacit-installs-'))
try {
  outputOf('.', 'npm', 'pack', '--loglevel=error', '--pack-destination', scratch)
  const sources = {
    tarball: join(scratch, readdirSync(scratch)[0]),
    git: `git+${pathToFileURL('.').href.replace(/\/$/, '')}`,
  }
  for (const [name, source] of Object.entries(sources)) {
    const folder = join(scratch, name)
    mkdirSync(folder)
    outputOf(
      folder,
      'npm',
      'install',
      '--prefix',
      folder,
      '--no-audit',
      '--no-fund',
      '--loglevel=error',
      source,
    )
    checkFiles(folder)
    checkDemo(folder)
    await checkServe(folder)
    console.log(`Installed from ${name}: the files are right, and tacit demo and tacit serve work.`)
  }
} finally {
  rmSync(scratch, { recursive: true, force: true })
}
