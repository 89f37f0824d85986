/** The parts of the manual that come with the app. vite.config.ts turns each into HTML when the app is built. */
import guide from '../../docs/guide.md'
import networks from '../../docs/networks.md'
import privacy from '../../docs/privacy.md'
import relay from '../../docs/relay.md'

export const PAGES = { guide, privacy, networks, relay }
export type PageName = keyof typeof PAGES
