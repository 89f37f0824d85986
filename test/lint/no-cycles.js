/** An ESLint rule against cycles of imports. Unlike import-x/no-cycle, it follows imports of types too. */
import { existsSync, readFileSync, statSync } from 'node:fs'
import { dirname, join, relative, resolve } from 'node:path'
import ts from 'typescript'

const PLATFORMS = ['node', 'browser'].map((name) =>
  join(import.meta.dirname, '../../src-main/platform', name),
)
const SCRIPTS = /<script[^>]*>([^]*?)<\/script>/g
/** By file, with its time of change, since an editor keeps the linter running. */
const known = new Map()

function filesNamed(specifier, importer) {
  if (specifier.startsWith('#platform/'))
    return PLATFORMS.map((folder) => join(folder, `${specifier.slice('#platform/'.length)}.ts`))
  return /^\..*\.(ts|svelte)$/.test(specifier) ? [resolve(dirname(importer), specifier)] : []
}

function importsOf(file) {
  const changed = statSync(file).mtimeMs
  if (known.get(file)?.changed !== changed) {
    const text = readFileSync(file, 'utf8')
    const code = file.endsWith('.svelte')
      ? [...text.matchAll(SCRIPTS)].map((match) => match[1]).join('\n')
      : text
    const named = ts.preProcessFile(code).importedFiles.flatMap(({ fileName }) => filesNamed(fileName, file))
    known.set(file, { changed, imports: named.filter(existsSync) })
  }
  return known.get(file).imports
}

/** The shortest chain of imports from one of `starts` to `goal`, if there is one. */
export function chainTo(goal, starts) {
  const chains = new Map(starts.filter(existsSync).map((file) => [file, [file]]))
  for (const [file, chain] of chains) {
    if (file === goal) return chain
    for (const next of importsOf(file)) if (!chains.has(next)) chains.set(next, [...chain, next])
  }
  return undefined
}

export const noCycles = {
  meta: { type: 'problem', schema: [] },
  create(context) {
    const { filename } = context
    const sources = []
    const note = ({ source }) => typeof source?.value === 'string' && sources.push(source)
    const filesOf = ({ value }) => filesNamed(value, filename)
    return {
      'ImportDeclaration, ImportExpression, ExportAllDeclaration, ExportNamedDeclaration, TSImportType': note,
      'Program:exit'() {
        const chain = chainTo(filename, sources.flatMap(filesOf))
        if (!chain) return
        const names = chain.map((file) => relative(dirname(filename), file))
        const node = sources.find((source) => filesOf(source).includes(chain[0]))
        context.report({ node, message: `This import closes a cycle: ${names.join(' → ')}.` })
      },
    }
  },
}
