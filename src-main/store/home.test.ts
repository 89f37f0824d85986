import { randomBytes } from 'node:crypto'
import { copyFileSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import * as z from 'zod'
import { scratch } from '../../test/tacit.ts'
import { FORMAT } from './store.ts'
import { Home } from './home.ts'

const [PLAN, OTHER] = ['a', 'b'].map((digit) => `plan-${digit.repeat(32)}`)
const schema = z.strictObject({ title: z.string() })
const KEY = randomBytes(32)

async function filled(key?: Uint8Array) {
  const folder = join(scratch(), 'home')
  const home = await Home.open(folder, key)
  home.write(PLAN, { title: 'Merger' })
  home.write(OTHER, { title: 'Lunch' })
  home.close()
  return { folder, file: join(folder, `${PLAN}.json`) }
}
const contents = (folder) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')]))

test.skipIf(process.platform === 'win32')('only the user can read a home', async () => {
  const { folder, file } = await filled()
  expect([folder, file].map((path) => statSync(path).mode & 0o777)).toEqual([0o700, 0o600])
})

test('a home is one process’s at a time, and a dead process’s lock is ignored', async () => {
  const { folder } = await filled()
  writeFileSync(join(folder, 'tacit-2147483000-1-00.lock'), '')
  const home = await Home.open(folder)
  await expect(Home.open(folder)).rejects.toThrow(`in use by another Tacit (process ${process.pid})`)
  home.close()
  ;(await Home.open(folder)).close()
  expect(readdirSync(folder)).toHaveLength(2)
})

test.each([
  ['cut short', undefined, (text) => text.slice(0, 40)],
  ['with a letter changed', undefined, (text) => text.replace('Merger', 'Murger')],
  ['empty', undefined, () => ''],
  [
    'encrypted, with a letter changed',
    KEY,
    (text) => text.replace(/("encrypted":".{20})(.)/, (_, a, b) => a + (b === 'A' ? 'B' : 'A')),
  ],
])('a file that is %s is set aside and reported, and the rest opens', async (_, key, damage) => {
  const { folder, file } = await filled(key)
  const damaged = damage(readFileSync(file, 'utf8'))
  writeFileSync(file, damaged)
  const home = await Home.open(folder, key)
  expect([home.read(PLAN, schema), home.read(OTHER, schema)]).toEqual([undefined, { title: 'Lunch' }])
  const aside = readdirSync(folder).find((name) => name.includes('damaged'))!
  expect([home.notices, contents(folder)[aside]]).toEqual([[expect.stringContaining(aside)], damaged])
  home.remove(PLAN)
  expect(readdirSync(folder).filter((name) => name.startsWith(PLAN))).toEqual([])
})

test('a newer format is refused with every file untouched', async () => {
  const { folder, file } = await filled()
  writeFileSync(file, JSON.stringify({ format: FORMAT + 1, anything: true }))
  const before = contents(folder)
  await expect(Home.open(folder, KEY)).rejects.toThrow(`is of format ${FORMAT + 1}`)
  expect(contents(folder)).toEqual(before)
})

test('a key encrypts what was there, and without that key the home is refused untouched', async () => {
  const { folder, file } = await filled()
  const home = await Home.open(folder, KEY)
  expect(home.read(PLAN, schema)).toEqual({ title: 'Merger' })
  home.close()
  const before = contents(folder)
  expect(JSON.stringify(before)).not.toContain('Merger')
  for (const key of [undefined, randomBytes(32)])
    await expect(Home.open(folder, key)).rejects.toThrow('encrypted')
  expect(contents(folder)).toEqual(before)

  copyFileSync(join(folder, `${OTHER}.json`), file)
  expect((await Home.open(folder, KEY)).read(PLAN, schema)).toBeUndefined()
})

test('a write that was cut off, or that fails, leaves the file as it was', async () => {
  const { folder, file } = await filled()
  writeFileSync(`${file}.draft`, '{"format":1,"sha')
  const home = await Home.open(folder)
  expect([home.names(), home.notices]).toEqual([[PLAN, OTHER], []])
  mkdirSync(`${file}.draft`)
  expect(() => home.write(PLAN, { title: 'New' })).toThrow('Could not save')
  expect(home.read(PLAN, schema)).toEqual({ title: 'Merger' })
})
