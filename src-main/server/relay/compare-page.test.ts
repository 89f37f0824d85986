import { brotliCompressSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { downloadVia } from '../../network/proxy/download.ts'
import { relay, WS } from '../../network/testing/peers.ts'
import { comparePage } from './compare-page.ts'

const pageOf = (files: Record<string, string>) => ({
  policy: '',
  files: Object.entries(files).map(([path, text]) => ({
    path,
    packed: brotliCompressSync(text).toString('base64'),
  })),
})
const OWN = { 'index.html': '<p>', 'assets/worker-1.js': 'split(answers)' }

test.each([
  [OWN, 'ok', 'All 2 files'],
  [{ ...OWN, 'assets/worker-1.js': 'post(answers)' }, 'warning', 'among them assets/worker-1.js'],
  [{ ...OWN, 'index.html': '<p><script>' }, 'warning', 'among them index.html'],
  [{}, 'warning', '2 of 2 files'],
])('a relay that serves %j is %s', async (served, state, detail) => {
  const { address } = await relay({ listen: [WS], page: pageOf(served) })
  const step = await comparePage(address, pageOf(OWN), downloadVia({ agentFor: () => undefined }))
  expect(step).toMatchObject({ state, detail: expect.stringContaining(detail) })
})
