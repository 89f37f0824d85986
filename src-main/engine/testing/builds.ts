/** The engine as a bundle: with a guard cut out of the source, for which the product has no switch. */
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { build } from 'esbuild'
import { NEVER_LOADED } from '../../../scripts/never-loaded.ts'
import { QUICK, type Edit } from '../../solver/mpc/testing/mutants.ts'
import type { Release } from './world.ts'

const ROOT = join(import.meta.dirname, '../..')
/** Oblivious transfers are dealt rather than made: they are not what is tried here. */
const DEALT = QUICK.map(([file, ...rest]): Edit => [`solver/${file}`, ...rest])

/** Files are named from src-main/. */
export function simulationWith(
  ...edits: Edit[]
): Promise<typeof import('./simulation.ts') & typeof import('./upsets.ts')> {
  return bundle(['engine/testing/simulation.ts', 'engine/testing/upsets.ts'], edits)
}

export function trusteesWith(
  ...edits: Edit[]
): Promise<typeof import('../../server/trustee/testing/stories.ts')> {
  return bundle(['server/trustee/testing/stories.ts'], edits)
}

export function releaseWith(...edits: Edit[]): Promise<Release> {
  return bundle(PARTS, edits)
}

const PARTS = [
  'engine/core.ts',
  'engine/settings.ts',
  'store/home.ts',
  'board/keeper.ts',
  'engine/testing/plain-hpke.ts',
]

const bundles = new Map<string, Promise<never>>()

function bundle(exported: string[], edits: Edit[]) {
  const key = JSON.stringify([exported, edits])
  if (!bundles.has(key)) bundles.set(key, compile(exported, edits))
  return bundles.get(key)!
}

async function compile(exported: string[], edits: Edit[]) {
  const sources = new Map<string, string>()
  for (const [file, text, replacement] of [...DEALT, ...edits]) {
    const path = join(ROOT, file)
    const source = sources.get(path) ?? readFileSync(path, 'utf8')
    if (source.split(text).length !== 2) throw new Error(`"${text}" does not stand exactly once in ${file}`)
    sources.set(
      path,
      source.replace(text, () => replacement),
    )
  }
  const edited = ({ path }) => sources.get(path) && { contents: sources.get(path), loader: 'ts' as const }
  const { outputFiles } = await build({
    stdin: { contents: exported.map((file) => `export * from './${file}'`).join('\n'), resolveDir: ROOT },
    bundle: true,
    platform: 'node',
    external: NEVER_LOADED,
    write: false,
    plugins: [
      {
        name: 'edits',
        setup: (plugin) => plugin.onLoad({ filter: /\.ts$/ }, (file) => edited(file) || null),
      },
    ],
  })
  const module = { exports: {} }
  new Function('module', 'require', outputFiles[0].text)(module, createRequire(import.meta.url))
  return module.exports as never
}
