/** `tacit page`: the guest's page as files, for a web server of one's own. */
import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { fileError } from '../../platform/node/files.ts'
import { builtPage, uncompressed } from '../../server/relay/page.ts'
import type { Register } from './command.ts'

export const registerPage: Register = (program, output) => {
  program
    .command('page')
    .description('write the page for guests into a folder, to be served from any static host')
    .argument('<folder>')
    .action((folder: string) => {
      const page = builtPage()
      if (!page) throw new Error('This program was built without the page')
      for (const file of page.files) {
        const path = join(folder, file.path)
        try {
          mkdirSync(dirname(path), { recursive: true })
          writeFileSync(path, uncompressed(file))
        } catch (error) {
          throw fileError(path, error)
        }
      }
      output.emit(
        { event: 'page', folder, files: page.files.map(({ path }) => path), policy: page.policy },
        `Wrote ${page.files.length} files to ${folder}. Serve them over HTTPS, with this header:`,
        `Content-Security-Policy: ${page.policy}`,
      )
    })
}
