import { join } from 'node:path'
import { AxeBuilder } from '@axe-core/playwright'
import { expect, type Page } from '@playwright/test'

const [LARGE, SMALL] = [
  { width: 1280, height: 800 },
  { width: 560, height: 560 },
]

/** Our words, not a user's. They may stand only behind a click. */
const JARGON =
  /\b(starts|seats?|runs?|computes|gathering|lobby|psyncbb|P-SyncBB|sealed|board|envelope)\b|\/(ip4|dns4|p2p)\//gi

/** Without the safety words, which are drawn from a list that has "board", "run" and "seat" in it. */
async function wordingOf(page: Page) {
  const drawn = await page.getByRole('list', { name: 'Safety words' }).allInnerTexts()
  return drawn.reduce((text, words) => text.replace(words, ''), await page.locator('body').innerText())
}

/**
 * Holds a screen to axe, light in a large window and dark in the smallest, and checks that nothing runs
 * off the side and, unless the screen is a `technical` one, that its words are plain.
 * With TACIT_SHOTS set to a folder, it also saves pictures of both looks at both sizes.
 */
export async function inspect(page: Page, name: string, { technical = false } = {}) {
  if (!technical) expect.soft((await wordingOf(page)).match(JARGON), name).toBeNull()
  const shots = process.env.TACIT_SHOTS
  for (const size of [SMALL, LARGE]) {
    await page.setViewportSize(size)
    for (const colorScheme of ['dark', 'light'] as const) {
      await page.emulateMedia({ colorScheme })
      if (shots) await page.screenshot({ path: join(shots, `${name}-${size.width}-${colorScheme}.png`) })
      if ((size === SMALL) === (colorScheme === 'dark'))
        await expectAccessible(page, `${name}, ${colorScheme}`)
    }
    await expectToFit(page, `${name} at ${size.width} px`)
  }
}

/** The same for a phone: upright in light and dark, on its side, and with text twice as large. */
export async function inspectOnPhone(page: Page, name: string) {
  expect.soft((await wordingOf(page)).match(JARGON), name).toBeNull()
  const upright = page.viewportSize()!
  const devtools = await page.context().newCDPSession(page)
  const looks = [
    { look: 'landscape', size: { width: 750, height: 342 } },
    { look: 'large-text', standard: 32 },
    { look: 'dark' },
    { look: 'light' },
  ]
  for (const { look, size = upright, standard = 16 } of looks) {
    await page.setViewportSize(size)
    await page.emulateMedia({ colorScheme: look === 'dark' ? 'dark' : 'light' })
    await devtools.send('Page.setFontSizes', { fontSizes: { standard } })
    await page.evaluate(
      () => new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn))),
    )
    const shots = process.env.TACIT_SHOTS
    if (shots) await page.screenshot({ path: join(shots, `${name}-${look}.png`) })
    if (look === 'dark' || look === 'light') await expectAccessible(page, `${name}, ${look}`)
    await expectToFit(page, `${name}, ${look}`)
  }
}

async function expectAccessible(page: Page, name: string) {
  const { violations } = await new AxeBuilder({ page }).setLegacyMode().analyze()
  const found = violations.flatMap(({ id, nodes }) =>
    nodes.map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`),
  )
  expect.soft(found, name).toEqual([])
}

async function expectToFit(page: Page, name: string) {
  const overflow = await page.evaluate(() =>
    [...document.querySelectorAll('html, main, main > *')].map((box) => box.scrollWidth - box.clientWidth),
  )
  expect.soft(Math.max(...overflow), name).toBe(0)
}
