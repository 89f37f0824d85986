import { spawnSync } from 'node:child_process'
import * as fs from 'node:fs'
import { join } from 'node:path'
import { afterEach, expect, test, vi } from 'vitest'
import { scratch } from '../../test/tacit.ts'
import { createAtomically, writeAtomically } from './atomic.ts'

vi.mock('node:fs', { spy: true })
afterEach(() => void (vi.resetAllMocks(), vi.restoreAllMocks()))

function setUp(platform: NodeJS.Platform) {
  const folder = scratch()
  const path = join(folder, 'settings.json')
  fs.writeFileSync(path, 'old')
  vi.spyOn(process, 'platform', 'get').mockReturnValue(platform)
  const pauses = vi.spyOn(Atomics, 'wait').mockReturnValue('timed-out')
  return { path, pauses, left: () => [fs.readdirSync(folder), fs.readFileSync(path, 'utf8')] }
}

const failure = (code: string) => (): never => {
  throw Object.assign(new Error(code), { code })
}

test.each(['EPERM', 'EBUSY', 'EACCES'])('on Windows, a write outlasts a moment of %s', (code) => {
  const { path, left } = setUp('win32')
  vi.mocked(fs.openSync).mockImplementationOnce(failure(code))
  vi.mocked(fs.renameSync).mockImplementationOnce(failure(code)).mockImplementationOnce(failure(code))
  writeAtomically(path, 'new')
  expect(left()).toEqual([['settings.json'], 'new'])
})

test('on Windows, a file that stays in use is reported within seconds, and is as it was', () => {
  const { path, pauses, left } = setUp('win32')
  vi.mocked(fs.renameSync).mockImplementation(failure('EBUSY'))
  expect(() => writeAtomically(path, 'new')).toThrow('EBUSY')
  expect(left()).toEqual([['settings.json'], 'old'])
  expect(pauses.mock.calls.reduce((sum, call) => sum + call[3]!, 0)).toBeLessThan(6_000)
})

test.each([
  ['win32', 'ENOSPC'],
  ['linux', 'EACCES'],
] as const)('on %s, %s is reported at once, even if the draft cannot be removed', (platform, code) => {
  const { path, pauses } = setUp(platform)
  vi.mocked(fs.renameSync).mockImplementationOnce(failure(code))
  vi.mocked(fs.rmSync).mockImplementationOnce(failure('EPERM'))
  expect(() => writeAtomically(path, 'new')).toThrow(code)
  expect(pauses).not.toHaveBeenCalled()
})

test('the file is flushed before it takes its name, and the folder afterwards', () => {
  const { path } = setUp('linux')
  const seen = []
  vi.mocked(fs.fsyncSync).mockImplementation((file) => {
    seen.push([fs.fstatSync(file).isDirectory() ? 'folder' : 'file', fs.readFileSync(path, 'utf8')])
  })
  writeAtomically(path, 'new')
  expect(seen).toEqual([
    ['file', 'old'],
    ['folder', 'new'],
  ])
})

test('a new file whose folder cannot be flushed is not left behind', () => {
  const { path, left } = setUp('linux')
  vi.mocked(fs.fsyncSync)
    .mockImplementationOnce(() => {})
    .mockImplementationOnce(failure('EIO'))
  expect(() => createAtomically(`${path}.new`, Buffer.from('new'))).toThrow('EIO')
  expect(left()).toEqual([['settings.json'], 'old'])
})

// A limit on the size of files cuts a write short just as a full disk does, and needs no root.
test.skipIf(process.platform === 'win32')(
  'a write that the system cuts short is an error, and changes nothing',
  () => {
    const { path, left } = setUp(process.platform)
    const script = `import { writeAtomically } from './src-main/store/atomic.ts'
    writeAtomically(${JSON.stringify(path)}, 'x'.repeat(4e6))`
    const node = [process.execPath, '--import', 'tsx', '--input-type=module', '-e', script]
    const { stderr } = spawnSync('sh', ['-c', 'ulimit -f 1000; exec "$@"', 'sh', ...node], {
      encoding: 'utf8',
    })
    expect(stderr).toContain('EFBIG')
    expect(left()).toEqual([['settings.json'], 'old'])
  },
)
