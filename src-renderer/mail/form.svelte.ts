/** A guest's say on mail while it is edited. */
import { InputError } from '../../shared/errors.ts'
import { mailAddress } from '../../shared/fields.ts'
import type { PlanView } from '../../shared/api/views.ts'
import type { App } from '../app/state.svelte.ts'

export class MailForm {
  wanted = $state(true)
  email = $state('')

  constructor({ mail }: PlanView) {
    this.wanted = !mail?.refuses
    this.email = mail?.email ?? ''
  }

  /** Someone to whom no mail would go anyway tells the organiser nothing, not even their zone. */
  async save(app: App, { id, mail }: PlanView): Promise<void> {
    const email = this.wanted ? this.email.trim() || undefined : undefined
    if (email && !mailAddress.safeParse(email).success)
      throw new InputError(
        'That is not an e-mail address. Give one such as ada@example.org, or leave it empty.',
      )
    const isMoot = this.wanted && !email && !mail?.listed && !mail?.email && !mail?.refuses
    if (mail && !isMoot) await app.api.call('setMailChoice', { id, email, refuses: !this.wanted })
  }
}
