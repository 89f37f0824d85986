/** Earlier releases, taken from this repository's history, for tests and benchmarks of what happens when versions meet. */
import { execFileSync } from 'node:child_process'
import { existsSync, mkdirSync, renameSync, rmSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { buildSync } from 'esbuild'
import { NEVER_LOADED } from '../scripts/never-loaded.ts'

export const COMMITS = { 1: '0372d5a', 2: '824a2ae' }
export type Release = keyof typeof COMMITS

/** A folder with its source and its command line, or undefined in a clone without that history. */
export function folderOf(release: Release): string | undefined {
  const commit = COMMITS[release]
  const folder = resolve('.cache', 'releases', commit)
  if (existsSync(folder)) return folder
  // Several test processes may get here at once, so each builds in a folder of its own.
  const draft = `${folder}-${process.pid}`
  mkdirSync(draft, { recursive: true })
  try {
    if (!checkOut(commit, draft)) return undefined
    const entryPoints = [join(draft, 'src-main/hosts/cli/main.ts')]
    buildSync({
      entryPoints,
      outfile: join(draft, 'tacit.cjs'),
      bundle: true,
      platform: 'node',
      external: NEVER_LOADED,
      logLevel: 'error',
    })
    if (!existsSync(folder)) renameSync(draft, folder)
    return folder
  } finally {
    rmSync(draft, { recursive: true, force: true })
  }
}

function checkOut(commit: string, folder: string): boolean {
  const archive = ['archive', '-o', join(folder, 'source.tar'), commit, 'package.json', 'shared', 'src-main']
  try {
    execFileSync('git', archive, { stdio: 'ignore' })
  } catch {
    if (process.env.TACIT_REQUIRE_ALL) throw new Error(`This clone does not have commit ${commit}`)
    return false
  }
  execFileSync('tar', ['-xf', 'source.tar'], { cwd: folder })
  rmSync(join(folder, 'source.tar'))
  return true
}

/** The path of its `tacit.cjs`. */
export function commandLineOf(release: Release): string | undefined {
  const folder = folderOf(release)
  return folder && join(folder, 'tacit.cjs')
}
