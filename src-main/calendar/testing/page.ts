/** The reader as a page has it: bundled for a browser, with that platform's Buffer and decoder. */
import { join } from 'node:path'
import { build } from 'esbuild'

export async function readerInPage() {
  const { outputFiles } = await build({
    entryPoints: [join(import.meta.dirname, '../files.ts')],
    inject: [join(import.meta.dirname, '../../platform/browser/buffer.ts')],
    bundle: true,
    globalName: 'files',
    write: false,
  })
  return new Function(`${outputFiles[0].text}; return files`)()
}
