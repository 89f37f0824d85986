<script lang="ts">
  import { untrack } from 'svelte'
  import { isSetupLink, parseSetupLink } from '../../shared/api/connection.ts'
  import type { OwnRelay, RelayAccess, RelayState } from '../../shared/api/routes.ts'
  import { getApp } from '../app/state.svelte.ts'
  import AskForRelay from '../help/AskForRelay.svelte'
  import Callout from '../ui/Callout.svelte'
  import Section from '../ui/Section.svelte'
  import TextField from '../ui/TextField.svelte'
  import ConnectionTest from './ConnectionTest.svelte'

  const STATES: Record<RelayState['state'], { label: string; tone: string }> = {
    connecting: { label: 'Connecting', tone: 'plain' },
    ready: { label: 'Connected', tone: 'good' },
    unreachable: { label: 'Unreachable', tone: 'danger' },
    denied: { label: 'Refused', tone: 'danger' },
    outdated: { label: 'Update needed', tone: 'danger' },
  }

  /** A `setup` link may have come from any web page, so it is only filled in. */
  const { relay, setup }: { relay?: RelayAccess; setup?: string } = $props()
  const app = getApp()
  const form = $state({ link: untrack(() => setup) ?? '', token: '' })
  const bare = $derived(form.link.trim().startsWith('/'))

  const hostnameOf = (address: string): string => address.split('/')[2] ?? address

  function entered(): OwnRelay {
    if (!bare || isSetupLink(form.link)) return parseSetupLink(form.link)
    return { address: form.link.replace(/\s/g, ''), token: form.token.trim() || undefined }
  }

  function save(event: Event): void {
    event.preventDefault()
    app.attempt(async () => {
      if (await app.remember({ relay: entered() })) form.link = form.token = ''
    })
  }
</script>

<Section
  heading="Relay"
  note="A relay keeps your plans while you are offline, and lets people on other networks answer. If it has a trustee or carries e-mail, new plans use those too."
>
  {#each app.home.relays as { address, state, cause } (address)}
    <div class="row">
      <p class="row grow" role="status">
        <span class="pill tone-{STATES[state].tone}">{STATES[state].label}</span>
        <span title={address}>{hostnameOf(address)}</span>
      </p>
      {#if address === relay?.address}
        <button class="quiet" onclick={() => app.remember({ relay: undefined })}>Stop using it</button>
      {/if}
    </div>
    {#if state === 'outdated'}<Callout><p>{cause}.</p></Callout>{/if}
  {/each}
  {#if setup && form.link === setup}
    <Callout><p>You opened a setup link. Use it only if you know who gave it to you.</p></Callout>
  {/if}
  <form class="stack" onsubmit={save}>
    <TextField
      label="Setup link"
      hint="Whoever set up the relay has it. The relay’s address works too."
      placeholder="tacit://relay/…"
      required
      maxlength={2000}
      spellcheck="false"
      bind:value={form.link}
      {@attach (field: HTMLElement) => void (setup !== undefined && field.focus())}
    />
    {#if bare}
      <TextField label="Access token" type="password" placeholder="If it has one" bind:value={form.token} />
    {/if}
    <div><button class:primary={form.link !== ''}>Use this relay</button></div>
  </form>
  {#if app.home.relays.length === 0}
    <details class="small">
      <summary>I have no setup link</summary>
      <div class="stack tight"><AskForRelay /></div>
    </details>
  {/if}
  {#if app.home.relays.length > 0 || form.link}
    <ConnectionTest relay={() => (form.link ? entered() : undefined)} />
  {/if}
</Section>
