import { readdirSync, readFileSync } from 'node:fs'
import { defineConfig } from 'vitest/config'

const ALL = ['shared', 'src-main', 'src-renderer', 'bench', 'test'].flatMap((folder) =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.test.ts'))
    .map((file) => `${folder}/${file.replaceAll('\\', '/')}`),
)

/** These need root or system packages. */
const SYSTEM = [
  'test/{namespaces,namespaces-network,namespaces-trustees,proxy,calendar-engines,mail,certificates,windows}.test.ts',
]
/** These start many processes or tell many stories, and would take `npm test` past three minutes. */
const LONG = [
  'test/{floods,mishaps,network-relay,page-build,peers,relay,restarts,scale}.test.ts',
  'test/{trustees,under-way,visits,wire}.test.ts',
  'src-main/hosts/cli/solve.test.ts',
  'src-main/engine/{upsets,widening}.test.ts',
  'src-main/server/trustee/kills.test.ts',
]
/**
 * Each of these replaces a module, and so gets a process of its own. The others share the workers', which load libp2p
 * only once. They must put back whatever they spy on or fake.
 */
const MOCKING = ALL.filter((file) => /\bvi\.(mock\(|stub)/.test(readFileSync(file, 'utf8')))

export default defineConfig({
  test: {
    projects: [
      {
        extends: true,
        test: { name: 'plain', include: ALL, exclude: [...SYSTEM, ...LONG, ...MOCKING], isolate: false },
      },
      { extends: true, test: { name: 'mocking', include: MOCKING, exclude: [...SYSTEM, ...LONG] } },
      { extends: true, test: { name: 'system', include: [...SYSTEM, ...LONG] } },
    ],
    setupFiles: ['src-main/platform/node/polyfills.ts', 'test/setup.ts'],
    // More than the cores, since many tests wait for sockets, timers and the disk.
    maxWorkers: '150%',
    // Generous on purpose: speed is judged by the benchmarks, and a time-out only catches a hang.
    testTimeout: 180_000,
    hookTimeout: 120_000,
  },
})
