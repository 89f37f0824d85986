/** Builds the guest's page. Nothing in it depends on the time, the folder or the machine, so two builds agree. */
import { createHash } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { promisify } from 'node:util'
import { brotliCompress } from 'node:zlib'
import { svelte } from '@sveltejs/vite-plugin-svelte'
import { transform } from 'esbuild'
import { build, type Plugin, type Rolldown } from 'vite'
import { TRUSTEE_PATH } from '../shared/api/trustees.ts'
import { INDEX, type BuiltPage } from '../src-main/server/relay/page.ts'
import { licenses } from './licenses.ts'

type Output = Rolldown.OutputChunk | Rolldown.OutputAsset

const ENTRIES = { window: 'src-renderer/page/main.ts', worker: 'src-main/hosts/page/worker.ts' }

/** Vite would put an empty module in its place, and the page would fail only when it came to use it. */
const refuseNode: Plugin = {
  name: 'refuse-node',
  enforce: 'pre',
  resolveId(id, importer) {
    if (id.startsWith('node:')) this.error(`${importer} imports ${id}, and is part of the page.`)
  },
}

/** npm installs some of libp2p's packages many times over. Each version is bundled once, from its first folder. */
function oneCopyEach(): Plugin {
  const { packages } = JSON.parse(readFileSync('package-lock.json', 'utf8')) as {
    packages: Record<string, { version: string }>
  }
  const idOf = (folder: string): string =>
    `${folder.split('node_modules/').at(-1)}@${packages[folder]?.version}`
  const firsts = new Map(
    Object.keys(packages)
      .sort()
      .reverse()
      .map((folder) => [idOf(folder), folder]),
  )
  return {
    name: 'one-copy-each',
    enforce: 'pre',
    resolveId: {
      filter: { id: /^(protons-runtime|uint8arraylist|uint8arrays|multiformats)(\/|$)/ },
      async handler(source, importer, options) {
        const found = await this.resolve(source, importer, options)
        const [folder = ''] = /node_modules\/(.*node_modules\/)?[^/]+/.exec(found?.id ?? '') ?? []
        return found && { ...found, id: found.id.replace(folder, firsts.get(idOf(folder)) ?? folder) }
      },
    },
  }
}

/** The window and the worker are built together, so that what both use is fetched once. */
export async function bundleForBrowser(input: Record<string, string>): Promise<Output[]> {
  const { output } = (await build({
    configFile: false,
    base: './',
    logLevel: 'warn',
    plugins: [refuseNode, oneCopyEach(), svelte({ configFile: false })],
    build: {
      write: false,
      target: ['chrome120', 'firefox121', 'safari17.4'],
      // The content security policy allows nothing from data: addresses.
      assetsInlineLimit: 0,
      cssCodeSplit: false,
      modulePreload: false,
      reportCompressedSize: false,
      chunkSizeWarningLimit: 2000,
      rolldownOptions: {
        input,
        checks: { bundlerTimings: false },
        transform: { inject: { Buffer: [resolve('src-main/platform/browser/buffer.ts'), 'Buffer'] } },
      },
    },
  })) as Rolldown.RolldownOutput
  return output
}

/** `frame-ancestors` counts only in a header, so boot.js also refuses to run in a frame. */
function policyFor(script: string): string[] {
  return [
    "default-src 'none'",
    `script-src 'self' 'wasm-unsafe-eval' 'sha256-${createHash('sha256').update(script).digest('base64')}'`,
    "worker-src 'self'",
    "style-src 'self'",
    "font-src 'self'",
    "img-src 'self'",
    `connect-src 'self' wss: https://*:*${TRUSTEE_PATH}`,
    "base-uri 'none'",
    "form-action 'none'",
  ]
}

async function indexOf(outputs: Output[]): Promise<{ html: string; policy: string[] }> {
  const chunks = outputs.filter((each) => each.type === 'chunk')
  const [window, worker] = Object.keys(ENTRIES).map(
    (name) => chunks.find((each) => each.isEntry && each.name === name) as Rolldown.OutputChunk,
  )
  const named = (pattern: RegExp): string =>
    outputs.find(({ fileName }) => pattern.test(fileName))?.fileName ?? ''
  const source = readFileSync('src-renderer/page/boot.js', 'utf8')
    .replace("'WORKER'", `'${worker.fileName}'`)
    .replace("'WINDOW'", `'${window.fileName}'`)
  const script = (await transform(source, { minify: true, target: 'es5' })).code.trim()
  const policy = policyFor(script)
  const files = [
    `<script>${script}</script>`,
    ...[...new Set([...worker.imports, ...window.imports])].map(
      (path) => `<link rel="modulepreload" href="${path}" />`,
    ),
    `<link rel="stylesheet" href="${named(/\.css$/)}" />`,
    '<link rel="icon" href="icon.svg" />',
  ]
  const html = readFileSync('src-renderer/page/index.html', 'utf8')
    .replace(
      '<!-- policy -->',
      () => `<meta http-equiv="Content-Security-Policy" content="${policy.join('; ')}" />`,
    )
    .replace('<!-- files -->', () => files.join('\n    '))
  return { html, policy }
}

export async function buildPage(): Promise<{ page: BuiltPage; sources: string[] }> {
  const outputs = await bundleForBrowser(ENTRIES)
  const { html, policy } = await indexOf(outputs)
  const sources = outputs.flatMap((each) =>
    each.type === 'chunk' ? each.moduleIds : each.originalFileNames.map((name) => resolve(name)),
  )
  const contents: [path: string, content: string | Uint8Array][] = [
    [INDEX, html],
    ['icon.svg', readFileSync('build/icon.svg')],
    ['licenses.txt', licenses(sources)],
    ...outputs.map((each): [string, string | Uint8Array] => [
      each.fileName,
      each.type === 'chunk' ? each.code : each.source,
    ]),
  ]
  const files = await Promise.all(
    contents.map(async ([path, content]) => ({
      path,
      packed: (await promisify(brotliCompress)(content)).toString('base64'),
    })),
  )
  return { page: { policy: [...policy, "frame-ancestors 'none'"].join('; '), files }, sources }
}
