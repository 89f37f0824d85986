<!-- @component Signs in to a CalDAV account, and then lets the user choose among its calendars. -->
<script lang="ts">
  import { untrack } from 'svelte'
  import type { FoundCalendar } from '../../shared/api/calendars.ts'
  import { getApp } from '../app/state.svelte.ts'
  import DialogForm from '../ui/DialogForm.svelte'
  import TextField from '../ui/TextField.svelte'
  import Tick from '../ui/Tick.svelte'

  const { server, onclose }: { server?: string; onclose: () => void } = $props()
  const app = getApp()
  const login = $state({ server: untrack(() => server) ?? '', user: '', password: '' })
  let found = $state<(FoundCalendar & { chosen: boolean })[]>()

  async function find(): Promise<void> {
    const calendars = await app.api.call('findCalendars', login)
    if (calendars.length === 0) throw new Error('This account has no calendar of events.')
    found = calendars.map((calendar) => ({ ...calendar, chosen: !calendar.neverBusy }))
  }

  async function add(): Promise<void> {
    const calendars = found?.filter(({ chosen }) => chosen).map(({ key }) => key) ?? []
    if (calendars.length === 0) throw new Error('Choose at least one calendar.')
    await app.api.call('addAccount', { ...login, calendars })
    onclose()
  }
</script>

{#if found}
  <DialogForm action="Add" doing="Reading…" submit={add} oncancel={onclose}>
    <fieldset class="stack tight">
      <legend><strong>Which of them keep you busy?</strong></legend>
      {#each found as calendar (calendar.key)}
        <Tick
          label={calendar.name}
          hint={calendar.neverBusy ? 'Marked as never busy' : calendar.writable ? undefined : 'Read only'}
          bind:checked={calendar.chosen}
        />
      {/each}
    </fieldset>
  </DialogForm>
{:else}
  <DialogForm action="Sign in" doing="Signing in…" submit={find} oncancel={onclose}>
    {#if !server}
      <TextField
        label="Server"
        placeholder="cloud.example.org"
        required
        maxlength={4096}
        spellcheck="false"
        bind:value={login.server}
      />
    {/if}
    <div class="fields">
      <TextField label="User name" required spellcheck="false" bind:value={login.user} />
      <TextField label="App password" type="password" required maxlength={1000} bind:value={login.password} />
    </div>
  </DialogForm>
{/if}

<style>
  legend {
    margin-bottom: 8px;
  }
</style>
