/** Builds into dist/, or into TACIT_DIST. `npm run build -- cli renderer` builds only those parts. */
import { copyFileSync, cpSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { build as esbuild, type BuildOptions } from 'esbuild'
import { licenses } from './licenses.ts'
import { NEVER_LOADED } from './never-loaded.ts'
import { buildPage } from './page.ts'

const dist = resolve(process.env.TACIT_DIST ?? 'dist')

async function bundle(options: BuildOptions): Promise<string[]> {
  const { metafile } = await esbuild({
    ...options,
    outdir: dist,
    outExtension: { '.js': '.cjs' },
    bundle: true,
    platform: 'node',
    format: 'cjs',
    target: 'node20',
    external: ['electron', ...NEVER_LOADED],
    metafile: true,
    logLevel: 'warning',
  })
  return Object.values(metafile.outputs).flatMap(({ inputs }) => Object.keys(inputs))
}

/** The guest's page goes inside, so that a relay is one file. */
async function cli(): Promise<string[]> {
  const { page, sources } = await buildPage()
  const own = await bundle({
    entryPoints: { tacit: 'src-main/hosts/cli/main.ts' },
    banner: { js: '#!/usr/bin/env node' },
    define: { BUILT_PAGE: JSON.stringify(page) },
  })
  return [...sources, ...own]
}

async function electron(): Promise<string[]> {
  const sources = await bundle({
    entryPoints: {
      main: 'src-main/hosts/electron/main.ts',
      preload: 'src-main/hosts/electron/preload.ts',
      engine: 'src-main/hosts/electron/utility.ts',
    },
  })
  copyFileSync('build/icons/256x256.png', join(dist, 'icon.png'))
  cpSync('build/tray', dist, { recursive: true })
  return sources
}

async function renderer(): Promise<string[]> {
  const { build: vite } = await import('vite')
  const sources: string[] = []
  await vite({
    configFile: 'src-renderer/vite.config.ts',
    logLevel: 'warn',
    build: { rolldownOptions: { checks: { bundlerTimings: false } } },
    plugins: [
      {
        name: 'list-sources',
        writeBundle(_options, files) {
          for (const file of Object.values(files))
            if (file.type === 'chunk') sources.push(...file.moduleIds)
            else sources.push(...file.originalFileNames.map((name) => resolve('src-renderer', name)))
        },
      },
    ],
  })
  return sources
}

/** Each part resolves to the files that went into it. */
const PARTS: Record<string, () => Promise<string[]>> = {
  cli,
  electron,
  renderer,
}

const asked = process.argv.slice(2)
const unknown = asked.find((name) => !(name in PARTS))
if (unknown !== undefined) {
  console.error(`There is no part "${unknown}". The parts are: ${Object.keys(PARTS).join(', ')}.`)
  process.exit(2)
}

const sources = await Promise.all(
  (asked.length > 0 ? asked : Object.keys(PARTS)).map((name) => PARTS[name]()),
)
if (asked.length === 0) writeFileSync(join(dist, 'THIRD-PARTY-LICENSES.txt'), licenses(sources.flat()))
