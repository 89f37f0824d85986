/** Runs a benchmark bundled as the product is, so that no loader adds to its time or memory. */
import { spawnSync } from 'node:child_process'
import { basename } from 'node:path'
import { build } from 'esbuild'
import { NEVER_LOADED } from './never-loaded.ts'

const [entry, ...args] = process.argv.slice(2)
const outfile = `.cache/bench/${basename(entry, '.ts')}.cjs`
await build({
  entryPoints: [entry],
  outfile,
  bundle: true,
  platform: 'node',
  external: ['esbuild', ...NEVER_LOADED],
  target: 'node20',
  logLevel: 'warning',
})
process.exitCode = spawnSync(process.execPath, [outfile, ...args], { stdio: 'inherit' }).status ?? 1
