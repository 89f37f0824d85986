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
const JOINS = ['mpc/additive/additive', 'mpc/replicated/replicated']
const BACK_ENDS = [...JOINS, 'mpc/ot/masny-rindal', 'mpc/ot/ots', 'mpc/ot/p256', 'mpc/ot/pprf']
const require = createRequire(import.meta.url)

/** For tests of many small runs: no real OTs, and a small stock. ots.test.ts and mpc.test.ts hold it to the product. */
export const QUICK: Edit[] = [
  ['mpc/ot/ots.ts', './masny-rindal.ts', '../testing/ideal-ots.ts'],
  ['mpc/ot/ots.ts', './softspoken.ts', '../testing/ideal-ots.ts'],
  ['mpc/ot/ots.ts', 'LEAST_STOCK / 32', '96'],
]

export type Mutant = Awaited<ReturnType<typeof compile>>
const builds: Record<string, Promise<Mutant>> = {}

const builder =
  (exported: string[]) =>
  (...edits: Edit[]) =>
    (builds[JSON.stringify([exported, edits])] ??= compile(exported, edits))

export const mutant = builder(['sealed/index', ...JOINS])
/** Quicker to build, and with the parts of the OTs. */
export const backEndMutant = builder(BACK_ENDS)

async function compile(exported: string[], edits: Edit[]) {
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
    stdin: {
      contents: exported.map((file) => `export * from './${file}.ts'`).join('\n'),
      resolveDir: SOLVER,
    },
    bundle: true,
    platform: 'node',
    // All builds and copies share the libraries, which would be most of each bundle.
    packages: 'external',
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
      // GCM only computes the consistency check's hash, under a public key.
      createCipheriv: (name, key, iv) =>
        ((!name.endsWith('gcm') && self.hooks.createCipheriv) || crypto.createCipheriv)(name, key, iv),
    }
    const tap = (value) => self.hooks.tap?.(value) ?? value
    evaluate(self, (name) => (name === 'node:crypto' ? own : require(name)), tap)
    return self
  }

  /** A party's code, for one run at a time. */
  return (party: number, hooks: Hooks = {}) => Object.assign((copies[party] ??= copy()), { hooks }).exports
}
