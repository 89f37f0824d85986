/** Builds everything into dist/, or into TACIT_DIST. */
import { build } from 'esbuild'

await build({
  entryPoints: { tacit: 'src-main/cli/main.ts' },
  outdir: process.env.TACIT_DIST ?? 'dist',
  outExtension: { '.js': '.cjs' },
  bundle: true,
  platform: 'node',
  format: 'cjs',
  target: 'node18',
  banner: { js: '#!/usr/bin/env node' },
  logLevel: 'warning',
})
