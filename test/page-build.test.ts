/** The guest's page as the build makes it. */
import { execFileSync } from 'node:child_process'
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { ESLint } from 'eslint'
import { expect, test } from 'vitest'
import { bundleForBrowser } from '../scripts/page.ts'
import { BIN, scratch } from './tacit.ts'

function pageOf(bin: string) {
  const folder = scratch()
  execFileSync(process.execPath, [bin, 'page', folder])
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) =>
    name.includes('.'),
  )
  return new Map(files.map((name) => [name, readFileSync(join(folder, name), 'base64')]))
}

test('a second build, in another folder and zone, gives the same bytes', () => {
  const folder = scratch()
  const parts = [
    'build',
    'scripts',
    'shared',
    'src-main',
    'src-renderer',
    'package.json',
    'package-lock.json',
    'tsconfig.json',
  ]
  for (const part of parts) cpSync(part, join(folder, part), { recursive: true })
  const filter = (path: string) =>
    !/node_modules.(app-builder|electron|playwright|typescript|eslint|\.)/.test(path)
  cpSync('node_modules', join(folder, 'node_modules'), { recursive: true, filter })
  const env = { ...process.env, TACIT_DIST: 'dist', TZ: 'Pacific/Chatham', NODE_ENV: undefined }
  execFileSync(resolve('node_modules/.bin/tsx'), ['scripts/build.ts', 'cli'], { cwd: folder, env })
  const [first, second] = [BIN, join(folder, 'dist/tacit.cjs')].map(pageOf)
  expect(first.size).toBeGreaterThan(10)
  expect([...second.keys()]).toEqual([...first.keys()])
  expect([...first.keys()].filter((name) => first.get(name) !== second.get(name))).toEqual([])
})

test('the linter and the build both keep Node out of the page', async () => {
  const text =
    "import { readFileSync } from 'node:fs'\nsetTimeout(() => readFileSync(process.cwd(), 'base64url')).unref()\n"
  const [{ messages }] = await new ESLint().lintText(text, { filePath: 'src-main/session/records/digest.ts' })
  expect(messages.filter(({ ruleId }) => ruleId?.includes('no-restricted'))).toHaveLength(4)
  const entry = join(scratch(), 'entry.js')
  writeFileSync(entry, text)
  await expect(bundleForBrowser({ entry })).rejects.toThrow('imports node:fs')
})
