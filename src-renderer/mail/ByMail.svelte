<!-- @component A guest's say on mail: whether they want any, and where. -->
<script lang="ts">
  import { MAIL_RISK } from '../../shared/privacy/disclosure.ts'
  import type { GuestMail } from '../../shared/api/mail.ts'
  import TextField from '../ui/TextField.svelte'
  import Tick from '../ui/Tick.svelte'
  import type { MailForm } from './form.svelte.ts'

  const { mail, form }: { mail: GuestMail; form: MailForm } = $props()
</script>

<div class="stack tight">
  <Tick label="Send me e-mail about this plan" hint={MAIL_RISK} bind:checked={form.wanted} />
  {#if form.wanted}
    <TextField
      label="Your e-mail address"
      type="email"
      autocomplete="email"
      hint="{mail.listed
        ? 'Leave it empty for the address that the organiser has. '
        : ''}Of the people in the plan, only the organiser is told it, with your time zone."
      bind:value={form.email}
    />
  {/if}
</div>
