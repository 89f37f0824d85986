import { expect, test } from '@playwright/test'
import { build } from 'esbuild'
import { EXPECTED } from '../src-main/hosts/page/testing/database-story.ts'

test('a browser’s IndexedDB does as the unit tests’ stand-in does', async ({ page }) => {
  const { outputFiles } = await build({
    entryPoints: ['src-main/hosts/page/testing/database-story.ts'],
    bundle: true,
    globalName: 'story',
    write: false,
  })
  // Storage needs an origin. The request is answered here, and goes nowhere.
  await page.route('**', (route) => route.fulfill({ contentType: 'text/html', body: '' }))
  await page.goto('http://localhost/')
  await page.addScriptTag({ content: outputFiles[0].text })
  expect(await page.evaluate('story.tell()')).toEqual(EXPECTED)
})
