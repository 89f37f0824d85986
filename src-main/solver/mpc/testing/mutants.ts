/**
 * Builds the solver from its source with some text replaced, so that a test can take a mask out and watch
 * itself fail, while the product has no switch for that. Each party gets its own copy and its own node:crypto.
 */
import * as crypto from 'node:crypto'
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { build } from 'esbuild'

/** A file below solver/, a text that stands in it exactly once, and what replaces that. */
export type Edit = [file: string, text: string, replacement: string]

/** What a party's copy of the code calls. `tap` is there for edits to use. */
export interface Hooks {
  randomBytes?: typeof crypto.randomBytes
  createCipheriv?: (algorithm: string, key: Uint8Array, iv: Uint8Array | null) => unknown
  tap?: (value: unknown) => unknown
}

const SOLVER = join(import.meta.dirname, '../..')
const ENTRY = `export * from './sealed/index.ts'; export * from './mpc/join.ts'`
const require = createRequire(import.meta.url)

/** For tests of many small runs: no real base transfers, and a small stock of extended ones. */
export const QUICK: Edit[] = [
  ['mpc/two/extension.ts', './base-transfers.ts', '../testing/ideal-transfers.ts'],
  ['mpc/two/transfers.ts', 'RESTOCK / 32', '96'],
]

export type Mutant = Awaited<ReturnType<typeof compile>>
const builds: Record<string, Promise<Mutant>> = {}

export const mutant = (...edits: Edit[]) => (builds[JSON.stringify(edits)] ??= compile(edits))

async function compile(edits: Edit[]) {
  const sources = new Map<string, string>()
  for (const [file, text, replacement] of edits) {
    const path = join(SOLVER, file)
    const around = (sources.get(path) ?? readFileSync(path, 'utf8')).split(text)
    if (around.length !== 2) throw new Error(`${file} has "${text}" ${around.length - 1} times, not once`)
    sources.set(path, around.join(replacement))
  }
  const load = ({ path }) =>
    sources.has(path) ? { contents: sources.get(path), loader: 'ts' as const } : null
  const { outputFiles } = await build({
    stdin: { contents: ENTRY, resolveDir: SOLVER },
    bundle: true,
    platform: 'node',
    write: false,
    plugins: [{ name: 'edits', setup: (plugin) => plugin.onLoad({ filter: /\.ts$/ }, load) }],
  })
  const evaluate = new Function('module', 'require', 'tap', outputFiles[0].text)
  const copies = []

  function copy() {
    const self = { exports: {}, hooks: {} as Hooks }
    const own = {
      ...crypto,
      randomBytes: (length) => (self.hooks.randomBytes ?? crypto.randomBytes)(length),
      createCipheriv: (name, key, iv) => (self.hooks.createCipheriv ?? crypto.createCipheriv)(name, key, iv),
    }
    const tap = (value) => self.hooks.tap?.(value) ?? value
    evaluate(self, (name) => (name === 'node:crypto' ? own : require(name)), tap)
    return self
  }

  /** A party's code, for one run at a time. */
  return (party: number, hooks: Hooks = {}) => Object.assign((copies[party] ??= copy()), { hooks }).exports
}
