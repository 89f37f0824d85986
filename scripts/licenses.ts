/** The licence texts of the packages that went into the bundles. */
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'

const PACKAGE_FOLDER = /^\0?((?:.*\/)?node_modules\/(?:@[^/]+\/)?[^/]+)\//
const LICENSE_FILE = /^(licen[cs]e|copying|notice)/i
/** Many packages name one of these and carry no text. Their texts stand once, at the end. */
const STANDARD = ['Apache-2.0', 'ISC', 'MIT']

interface Manifest {
  name: string
  version: string
  license?: string
  author?: string | { name: string }
  repository?: string | { url: string }
}

const read = (...path: string[]): string => readFileSync(join(...path), 'utf8').trim()

function notice(folder: string): string {
  const { name, version, license, author, repository }: Manifest = JSON.parse(read(folder, 'package.json'))
  const texts = readdirSync(folder)
    .filter((file) => LICENSE_FILE.test(file))
    .map((file) => read(folder, file))
  if (texts.length === 0 && !STANDARD.some((id) => license?.split(' OR ').includes(id)))
    throw new Error(`${name} is bundled, but has no licence file and names none of ${STANDARD.join(', ')}.`)
  const lines = [
    `${name} ${version} (${license})`,
    author && `By ${typeof author === 'string' ? author : author.name}`,
    repository && `Source: ${typeof repository === 'string' ? repository : repository.url}`,
  ]
  return [lines.filter(Boolean).join('\n'), ...texts].join('\n\n')
}

export function licenses(sources: string[]): string {
  const folders = new Set(
    sources.flatMap((path) => PACKAGE_FOLDER.exec(path.replaceAll('\\', '/'))?.[1] ?? []),
  )
  const parts = [
    'Tacit bundles the packages below, with no change to their source.\n' +
      'Where a package names a licence and gives no text, the text is at the end of this file.',
    ...[...new Set([...folders].map(notice))].sort(),
    ...STANDARD.map((id) => `The ${id} licence\n\n${read('build/licenses', `${id}.txt`)}`),
  ]
  return `${parts.join(`\n\n${'='.repeat(80)}\n`)}\n`
}
