import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { Linter } from 'eslint'
import ts from 'typescript-eslint'
import { expect, test } from 'vitest'
import { scratch } from '../tacit.ts'
import { direction } from './direction.js'
import { noCycles } from './no-cycles.js'

function complaints(rule, options, file: string, code: string, cwd = process.cwd()) {
  const config = {
    files: ['**/*.ts'],
    languageOptions: { parser: ts.parser },
    plugins: { own: { rules: { rule } } },
    rules: { 'own/rule': ['error', ...options] },
  }
  return new Linter({ cwd }).verify(code, config, join(cwd, file)).map(({ message }) => message)
}

const IMPORTS = [
  "import { B } from 'PATH'",
  "import type { B } from 'PATH'",
  "export type { B } from 'PATH'",
  "export * from 'PATH'",
  "await import('PATH')",
  "type B = import('PATH').B",
]

test.each(IMPORTS)('%s cannot close a cycle, also through a component', (form) => {
  const folder = scratch()
  const code = form.replace('PATH', './b.svelte')
  writeFileSync(join(folder, 'a.ts'), code)
  writeFileSync(join(folder, 'b.svelte'), `<script lang="ts">${form.replace('PATH', './c.ts')}</script>`)
  writeFileSync(join(folder, 'c.ts'), form.replace('PATH', './a.ts'))
  expect(complaints(noCycles, [], 'a.ts', code, folder)).toEqual([
    'This import closes a cycle: b.svelte → c.ts → a.ts.',
  ])
  expect(complaints(noCycles, [], 'outside.ts', code, folder)).toEqual([])
})

test.each(IMPORTS)('%s must follow the layers', (form) => {
  const layers = { low: [], high: ['low'], 'high/loader.ts': ['old'], old: [] }
  const check = (file: string, path: string) =>
    complaints(direction, [layers], file, form.replace('PATH', path))
  expect([check('high/a.ts', '../low/b.ts'), check('high/loader.ts', '../old/b.ts')]).toEqual([[], []])
  expect(check('low/a.ts', '../high/b.ts')).toEqual([expect.stringContaining('low may not import high/b.ts')])
  expect(check('high/a.ts', '../old/b.ts')).toEqual([expect.stringContaining('high may not import old/b.ts')])
  expect(check('new/a.ts', './b.ts')).toEqual([expect.stringContaining('Give this folder a layer')])
})
