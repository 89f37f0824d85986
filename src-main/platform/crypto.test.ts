import { createECDH } from 'node:crypto'
import fc from 'fast-check'
import { afterEach, expect, test, vi } from 'vitest'
import * as browser from './browser/crypto.ts'
import { hasKernels } from './kernel.ts'
import * as node from './node/crypto.ts'
import { failedVectors } from './testing/vectors.ts'

afterEach(() => void vi.unstubAllGlobals())

test.each([
  ['Node', node],
  ['a browser', browser],
])('the cryptography for %s passes the vectors, and its stored keys are pairs', async (_, platform) => {
  expect(await failedVectors(platform)).toEqual([])
  const { point, scalar } = platform.newP256Key()
  const pair = createECDH('prime256v1')
  pair.setPrivateKey(scalar)
  expect(pair.getPublicKey()).toEqual(point)
})

test('so does that for a browser without WebAssembly', async () => {
  expect(hasKernels()).toBe(true)
  vi.stubGlobal('WebAssembly', undefined)
  vi.resetModules()
  expect(await failedVectors(await import('./browser/crypto.ts'))).toEqual([])
})

test('the vectors notice a cipher that is wrong', async () => {
  const aesBlocks = (key) => (blocks) => browser.aesBlocks(key)(blocks).reverse()
  expect(await failedVectors({ ...browser, aesBlocks })).toEqual(['AES, FIPS 197', 'AES on many blocks'])
})

test('both platforms seal alike', () => {
  const sized = (length) => fc.uint8Array({ minLength: length, maxLength: length })
  const any = fc.uint8Array({ maxLength: 100, size: 'max' })
  fc.assert(
    fc.property(fc.oneof(sized(16), sized(32)), sized(12), any, any, (...given) => {
      expect(browser.sealGcm(...given)).toEqual(node.sealGcm(...given))
    }),
  )
})
