/** The code that is measured, bundled as the product is: the work tree's, or an earlier release's from git history. */
import { readFileSync } from 'node:fs'
import { join, relative, resolve } from 'node:path'
import { build, type Plugin } from 'esbuild'
import { NEVER_LOADED } from '../../scripts/never-loaded.ts'
import { COMMITS, folderOf, type Release } from '../../test/release.ts'

/** Returns the script that each participant's process runs. */
export async function bundle(release?: Release): Promise<string> {
  const outfile = join('.cache/bench', `participant-${release ?? 'now'}.cjs`)
  const plugins = release ? [sourcesOf(release)] : []
  const entryPoints = ['bench/targets/participant.ts']
  await build({
    entryPoints,
    outfile,
    plugins,
    bundle: true,
    platform: 'node',
    external: NEVER_LOADED,
    logLevel: 'warning',
  })
  return outfile
}

/** The harness stays today's, with its simulated distance. All else that it imports comes from that release. */
function sourcesOf(release: Release): Plugin {
  const folder = folderOf(release)
  if (!folder) throw new Error(`This clone does not have commit ${COMMITS[release]}`)
  return {
    name: 'sources',
    setup(plugin) {
      plugin.onResolve({ filter: /^\.\.\/\.\.\// }, ({ path, resolveDir }) =>
        !resolveDir.startsWith(resolve('bench')) || path.endsWith('/delay.ts')
          ? undefined
          : { path: join(folder, relative('.', join(resolveDir, path))) },
      )
      // The one method of a network that the harness calls by a name which those releases did not have.
      plugin.onLoad({ filter: /releases.*\.ts$/ }, ({ path }) => ({
        contents: readFileSync(path, 'utf8').replaceAll('onLink', 'onStream'),
        loader: 'ts',
      }))
    },
  }
}
