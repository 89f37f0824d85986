import { join } from 'node:path'
import { build, type BuildOptions } from 'esbuild'
import { NEVER_LOADED } from '../../scripts/never-loaded.ts'

/** Bundles a program that a test runs on one of its hosts, and returns the bundle's path. */
export async function bundled(name: string, source: string, options: BuildOptions = {}) {
  const outfile = join('.cache', 'namespaces', `${name}.cjs`)
  await build({
    entryPoints: [source],
    outfile,
    bundle: true,
    platform: 'node',
    external: NEVER_LOADED,
    ...options,
  })
  return outfile
}
