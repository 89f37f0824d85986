import { join } from 'node:path'
import { build, type BuildOptions } from 'esbuild'

/** Bundles a program that a test runs on one of its hosts, and returns the bundle's path. */
export async function bundled(name: string, source: string, options: BuildOptions = {}) {
  const outfile = join('.cache', 'namespaces', `${name}.cjs`)
  await build({ entryPoints: [source], outfile, bundle: true, platform: 'node', ...options })
  return outfile
}
