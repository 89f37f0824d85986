<!-- @component Adds a calendar by its address, from an account or from a file. -->
<script lang="ts">
  import { pickCalendars } from '../app/files.ts'
  import { getApp } from '../app/state.svelte.ts'
  import Dialog from '../ui/Dialog.svelte'
  import DialogForm from '../ui/DialogForm.svelte'
  import TextField from '../ui/TextField.svelte'
  import AccountForm from './AccountForm.svelte'
  import { PROVIDERS } from './providers.ts'

  const { onclose }: { onclose: () => void } = $props()
  const app = getApp()
  // Calendar servers do not answer a page from another site.
  const providers = PROVIDERS.filter(({ way }) => way === 'file' || !app.page)
  const text = app.page
    ? 'The file is read on this device, and is not sent anywhere. To link a calendar, use the desktop app.'
    : 'Set it up once. Its busy times then show in every plan.'
  let provider = $state.raw(providers[0])
  let address = $state('')
  let name = $state('')

  async function addAddress(): Promise<void> {
    await app.api.call('addCalendar', { address, name: name.trim() || undefined })
    onclose()
  }

  function addFile(): void {
    pickCalendars(app)
    onclose()
  }
</script>

<Dialog title="Add a calendar" {text} wide {onclose}>
  <fieldset hidden={providers.length === 1}>
    <legend class="unseen">Where your calendar is</legend>
    {#each providers as each (each.name)}
      <label class="option">
        <input type="radio" name="provider" checked={each === provider} onchange={() => (provider = each)} />
        {each.name}
      </label>
    {/each}
  </fieldset>
  <ul class="bullets small muted">
    {#each provider.steps as step (step)}<li>{step}</li>{/each}
  </ul>
  {#if provider.way === 'address'}
    <DialogForm action="Add" doing="Reading the calendar…" submit={addAddress} oncancel={onclose}>
      <TextField
        label="Calendar address"
        hint="Any https: or webcal: address of a calendar works here. Treat it as you would a password."
        placeholder="https://…"
        autofocus
        required
        maxlength={4096}
        spellcheck="false"
        bind:value={address}
      />
      <TextField label="Name" placeholder="Optional, as in Work" bind:value={name} />
    </DialogForm>
  {:else if provider.way === 'account'}
    {#key provider}<AccountForm server={provider.server} {onclose} />{/key}
  {:else}
    <p class="muted small">An export shows nothing that you add to your calendar later.</p>
    <div class="row end">
      <button onclick={onclose}>Cancel</button>
      <button class="primary" onclick={addFile}>Choose a file</button>
    </div>
  {/if}
</Dialog>

<style>
  fieldset:not([hidden]) {
    display: flex;
    flex-wrap: wrap;
    gap: 4px;
  }

  label {
    flex: 1 0 auto;
    padding: 7px 8px;
    font-weight: 550;
    text-align: center;
  }
</style>
