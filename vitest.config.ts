import { defineConfig } from 'vitest/config'

export default defineConfig({
  test: {
    include: ['{shared,src-main,src-renderer,bench,test}/**/*.test.ts'],
    setupFiles: ['src-main/polyfills.ts', 'test/setup.ts'],
    maxWorkers: '100%',
    // Generous on purpose: speed is judged by the benchmarks, and a time-out only catches a hang.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
})
