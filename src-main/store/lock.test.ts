import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, readdirSync, utimesSync, writeFileSync } from 'node:fs'
import { uptime } from 'node:os'
import { join } from 'node:path'
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest'
import { scratch } from '../../test/tacit.ts'
import { lock } from './lock.ts'

vi.mock('node:child_process', { spy: true })
vi.mock('node:os', { spy: true })
afterEach(() => void (vi.resetAllMocks(), vi.restoreAllMocks()))

async function running(script = '') {
  const args = [
    '--import',
    'tsx',
    '--input-type=module',
    '-e',
    `${script}; console.log(); process.stdin.resume()`,
  ]
  const child = spawn(process.execPath, script ? args : args.slice(2))
  onTestFinished(() => void child.kill())
  await once(child.stdout, 'data')
  return child
}

/** As it is left on Windows or macOS, `ago` milliseconds ago. The system has been up for a week. */
function leftBy(pid: number, ago: number) {
  const folder = scratch()
  const name = `tacit-${pid}-x-00.lock`
  writeFileSync(join(folder, name), '')
  utimesSync(join(folder, name), new Date(), new Date(Date.now() - ago))
  vi.mocked(uptime).mockReturnValue(7 * 86_400)
  return { folder, name }
}

test('a home is refused while its process lives, and opens at once when that is killed', async () => {
  const folder = scratch()
  const child = await running(
    `import { lock } from './src-main/store/lock.ts'; lock(${JSON.stringify(folder)})`,
  )
  expect(() => lock(folder)).toThrow(`process ${child.pid}`)
  child.kill('SIGKILL')
  await once(child, 'exit')
  lock(folder)()
  expect(readdirSync(folder)).toEqual([])
})

describe('without /proc', () => {
  const canAsk = process.platform === 'win32' || existsSync('/bin/ps')

  test.skipIf(!canAsk && !process.env.TACIT_REQUIRE_ALL)(
    'a lock holds only if its process is older than it (needs ps)',
    async () => {
      const { pid } = await running()
      expect(() => lock(leftBy(pid!, 0).folder)).toThrow(`process ${pid}`)
      const { folder } = leftBy(pid!, 3_600_000)
      lock(folder)()
      expect(readdirSync(folder)).toEqual([])
    },
  )

  test("PowerShell's answer is read", () => {
    const { folder } = leftBy(process.pid, 3_600_000)
    const began = (ago: number) => `${new Date(Date.now() - ago).toISOString().replace('Z', '4567Z')}\r\n`
    vi.spyOn(process, 'platform', 'get').mockReturnValue('win32')
    vi.mocked(execFileSync).mockReturnValueOnce(began(3_601_000)).mockReturnValueOnce(began(60_000))
    expect(() => lock(folder)).toThrow('in use')
    lock(folder)()
    expect(readdirSync(folder)).toEqual([])
  })

  test('if the system will not say, a lock since the last boot holds, and the error names it', () => {
    vi.mocked(execFileSync).mockImplementation(() => {
      throw new Error('blocked by policy')
    })
    const { folder, name } = leftBy(process.pid, 3_600_000)
    expect(() => lock(folder)).toThrow(`delete ${name}`)
    expect(() => lock(leftBy(process.pid, 8 * 86_400_000).folder)()).not.toThrow()
  })
})
