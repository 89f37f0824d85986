<!-- @component After Send: how the result will reach a guest, and the way to change that. -->
<script lang="ts">
  import type { PlanView } from '../../shared/api/views.ts'
  import { getApp } from '../app/state.svelte.ts'
  import Dialog from '../ui/Dialog.svelte'
  import DialogForm from '../ui/DialogForm.svelte'
  import { Mail } from '../ui/icons.ts'
  import ByMail from './ByMail.svelte'
  import { MailForm } from './form.svelte.ts'
  import { howTold } from './words.ts'

  const { view }: { view: PlanView } = $props()
  const app = getApp()
  const { text, isAtRisk } = $derived(howTold(view, app.page))
  const hasAddress = $derived(Boolean(view.mail?.listed || view.mail?.email))
  let form = $state.raw<MailForm>()
  const close = (): void => (form = undefined)
</script>

<p class="fact">
  <Mail />
  <span>
    <span class:warning={isAtRisk}>{text}</span>
    {#if view.mail}
      <button class="link" onclick={() => (form = new MailForm(view))}>
        {hasAddress ? 'Change or refuse e-mail' : 'Give an e-mail address'}
      </button>
    {/if}
  </span>
</p>
{#if form && view.mail}
  <Dialog title="E-mail" onclose={close}>
    <DialogForm action="Save" submit={async () => form?.save(app, view).then(close)} oncancel={close}>
      <ByMail mail={view.mail} {form} />
    </DialogForm>
  </Dialog>
{/if}
