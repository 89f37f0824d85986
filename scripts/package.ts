/** Runs electron-builder on the built app, with the Electron in ELECTRON_OVERRIDE_DIST_PATH if that is set. */
import { spawnSync } from 'node:child_process'
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'

/** An older Electron lacks this fuse, and electron-builder then refuses to set any. */
const NEWEST_FUSE = { line: /^ +grantFileProtocolExtraPrivileges:.*$/m, since: 29 }

function runtimeOptions(folder: string | undefined): string[] {
  if (!folder) return []
  const version = readFileSync(join(folder, 'version'), 'utf8').trim().replace(/^v/, '')
  const config = readFileSync('electron-builder.yml', 'utf8')
  const path = '.cache/electron-builder.yml'
  mkdirSync('.cache', { recursive: true })
  writeFileSync(
    path,
    [
      parseInt(version) < NEWEST_FUSE.since ? config.replace(NEWEST_FUSE.line, '') : config,
      `electronDist: ${JSON.stringify(folder)}`,
      `electronVersion: ${version}`,
    ].join('\n'),
  )
  return ['--config', path]
}

const builder = createRequire(import.meta.url).resolve('electron-builder/cli.js')
const options = [...runtimeOptions(process.env.ELECTRON_OVERRIDE_DIST_PATH), ...process.argv.slice(2)]
process.exitCode =
  spawnSync(process.execPath, [builder, '--publish=never', ...options], { stdio: 'inherit' }).status ?? 1
