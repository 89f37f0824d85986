/**
 * An ESLint rule that holds imports, of types too, to a table. Its keys are folders or files, and the longest that
 * fits a file is that file's layer. Each value lists what the layer may import besides itself.
 */
import { dirname, relative, resolve } from 'node:path'

const ROOT = resolve(import.meta.dirname, '../..')
const pathOf = (file) => relative(ROOT, file).replaceAll('\\', '/')
const isIn = (path, folder) => path === folder || path.startsWith(`${folder}/`)

export const direction = {
  meta: { type: 'problem', schema: [{ type: 'object' }] },
  create(context) {
    const [table] = context.options
    const layers = Object.keys(table).sort((a, b) => b.length - a.length)
    const layerOf = (path) => layers.find((layer) => isIn(path, layer))
    const own = layerOf(pathOf(context.filename))
    if (!own)
      return {
        Program: (node) => context.report({ node, message: 'Give this folder a layer in eslint.config.js.' }),
      }

    function check({ source }) {
      if (typeof source?.value !== 'string' || !source.value.startsWith('.')) return
      const path = pathOf(resolve(dirname(context.filename), source.value))
      if (layerOf(path) === own || table[own].some((allowed) => isIn(path, allowed))) return
      context.report({ node: source, message: `${own} may not import ${path}: see docs/architecture.md.` })
    }
    return {
      'ImportDeclaration, ImportExpression, ExportAllDeclaration, ExportNamedDeclaration, TSImportType':
        check,
    }
  },
}
