import { svelte } from '@sveltejs/vite-plugin-svelte'
// eslint-disable-next-line no-restricted-imports -- this file runs in the build, not in the window
import { resolve } from 'node:path'
import { Marked } from 'marked'
import { defineConfig, type Plugin } from 'vite'

/** For help/pages.ts. The window can follow no link, and is itself what the pictures show. */
function manual(): Plugin {
  const marked = new Marked({
    renderer: {
      image: () => '',
      link({ tokens }) {
        return this.parser.parseInline(tokens)
      },
    },
  })
  return {
    name: 'manual',
    transform(source, id) {
      if (!id.endsWith('.md')) return undefined
      const [heading, ...rest] = source.split('\n')
      const page = { title: heading.replace(/^# /, '').trim(), html: marked.parse(rest.join('\n')), source }
      return { code: `export default ${JSON.stringify(page)}`, map: null }
    },
  }
}

export default defineConfig({
  root: import.meta.dirname,
  base: './',
  plugins: [svelte({ configFile: false }), manual()],
  build: {
    target: 'chrome130',
    outDir: resolve(process.env.TACIT_DIST ?? 'dist', 'renderer'),
    emptyOutDir: true,
    // The content security policy allows no fonts from data: addresses.
    assetsInlineLimit: 0,
    modulePreload: false,
    // One file, read from disk, of which the zone data is most.
    chunkSizeWarningLimit: 2000,
  },
})
