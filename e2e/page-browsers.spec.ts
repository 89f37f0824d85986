/** The vectors in three real browsers, and a whole plan in each of the two that the other tests do not use. */
import { writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { expect } from '@playwright/test'
import { build } from 'esbuild'
import { firefox, webkit } from './page/drivers.ts'
import { at, planFor, test } from './page/fixtures.ts'
import type { Site } from './page/site.ts'

/** Puts a page on the static host that runs the vectors, and resolves to its address. */
async function vectorsAt(site: Site) {
  const contents = `import * as platform from '#platform/crypto'
    import { hasKernels } from './kernel.ts'
    import { failedVectors } from './testing/vectors.ts'
    window.verdict = failedVectors(platform).then((failed) => ({ failed, kernels: hasKernels() }))`
  await build({
    stdin: { contents, resolveDir: 'src-main/platform' },
    inject: [resolve('src-main/platform/browser/buffer.ts')],
    bundle: true,
    outfile: join(site.staticFolder, 'vectors.js'),
  })
  writeFileSync(
    join(site.staticFolder, 'vectors.html'),
    '<meta charset="utf-8"><script src="vectors.js"></script>',
  )
  return `${site.atStaticHost('')}vectors.html`
}

const PASSED = { failed: [], kernels: true }

test('Chromium passes the vectors', async ({ site, phone }) => {
  const page = await phone()
  await page.goto(await vectorsAt(site))
  expect(await page.evaluate('window.verdict')).toEqual(PASSED)
})

for (const [name, start] of Object.entries({ Firefox: firefox, WebKitGTK: webkit }))
  test(`${name} passes the vectors, and finds a time as a holder`, async ({ site, ada, cleanups }, info) => {
    const browser = await start(info.outputPath('browser'), cleanups)
    const shows = (text: string) =>
      expect.poll(() => browser.evaluate('document.body.innerText')).toContain(text)
    const picture = async (of: string) => {
      const shots = process.env.TACIT_SHOTS
      if (shots) writeFileSync(join(shots, `page-${name}-${of}.png`), await browser.screenshot(), 'base64')
    }
    await browser.open(await vectorsAt(site))
    expect(await browser.evaluate('window.verdict')).toEqual(PASSED)

    const times = [{ from: at(1, '09:00'), to: at(1, '11:00'), cost: 'never' }]
    const plan = await ada.host(planFor(['Ben']), { trustee: false, times })
    await browser.open(plan.link)
    await shows('From Ada to Ben')
    await browser.click('thead button')
    await shows('Never: 16 times')
    await picture('week')
    await browser.click('.footer .primary')
    await shows('It’s agreed')
    await picture('result')
    expect((await ada.view(plan)).holders.ids).toEqual(['ada', 'ben'])
    await ada.quit()

    await browser.open('about:blank')
    await browser.open(plan.link)
    await shows('It’s agreed')
    expect(await browser.evaluate('document.querySelector("time").dateTime')).toBe(at(1, '11:00'))
  })
