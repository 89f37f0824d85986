import type { Page } from '@playwright/test'

/** The processes that run the pages and workers of a browser that the test has started. */
export async function renderersOf(page: Page) {
  const devtools = await page.context().browser()!.newBrowserCDPSession()
  const { processInfo } = await devtools.send('SystemInfo.getProcessInfo')
  const ids = processInfo.filter(({ type }) => type === 'renderer').map(({ id }) => id)
  return {
    signal(name: 'SIGSTOP' | 'SIGCONT') {
      for (const id of ids)
        try {
          process.kill(id, name)
        } catch {
          // A spare one has ended.
        }
    },
  }
}
