/** Draws build/icon.svg at each size that the packages need: `npx tsx scripts/icons.ts [PATH-OF-CHROMIUM]`. */
import { readFileSync } from 'node:fs'
import { chromium } from '@playwright/test'

const SIZES = [16, 32, 48, 64, 128, 256, 512, 1024]

const browser = await chromium.launch({ executablePath: process.argv[2] })
const page = await browser.newPage()
await page.setContent(`<body style="margin: 0; line-height: 0">${readFileSync('build/icon.svg', 'utf8')}`)
for (const size of SIZES) {
  await page.setViewportSize({ width: size, height: size })
  const path = size === 1024 ? 'build/icon.png' : `build/icons/${size}x${size}.png`
  await page.screenshot({ path, omitBackground: true })
}
await browser.close()
