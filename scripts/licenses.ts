/** The licence texts of the packages that went into the bundles. */
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'

const PACKAGE_FOLDER = /^\0?((?:.*\/)?node_modules\/(?:@[^/]+\/)?[^/]+)\//
const LICENSE_FILE = /^(licen[cs]e|copying|notice)/i

function notice(folder: string): string {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'))
  const texts = readdirSync(folder)
    .filter((file) => LICENSE_FILE.test(file))
    .map((file) => readFileSync(join(folder, file), 'utf8').trim())
  return [`${name} ${version} (${license})`, ...texts].join('\n\n')
}

export function licenses(sources: string[]): string {
  const folders = new Set(
    sources.flatMap((path) => PACKAGE_FOLDER.exec(path.replaceAll('\\', '/'))?.[1] ?? []),
  )
  const notices = [...new Set([...folders].map(notice))].sort()
  return `${['Tacit bundles the packages below.', ...notices].join(`\n\n${'='.repeat(80)}\n`)}\n`
}
