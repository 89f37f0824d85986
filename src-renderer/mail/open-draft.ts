import { mailto } from '../../shared/mail/drafts.ts'
import { WINDOWS_LINK_LENGTH } from '../../shared/api/shell.ts'
import type { App } from '../app/state.svelte.ts'

/** Opens a draft in the user's mail program. A text that is too long for Windows to pass on is copied instead. */
export function openDraft(app: App, draft: Parameters<typeof mailto>[0]): Promise<boolean> {
  return app.attempt(async () => {
    const whole = mailto(draft)
    if (whole.length <= WINDOWS_LINK_LENGTH || !navigator.userAgent.includes('Windows'))
      return app.shell.openLink(whole)
    await app.shell.copy(draft.body)
    await app.shell.openLink(mailto({ ...draft, body: 'Paste the message here. Tacit has copied it.' }))
  })
}
