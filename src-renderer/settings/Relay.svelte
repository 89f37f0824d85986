<script lang="ts">
  import { untrack } from 'svelte'
  import type { RelayAccess, RelayState } from '../../shared/connection.ts'
  import { getApp } from '../app/state.svelte.ts'
  import Section from '../ui/Section.svelte'
  import TextField from '../ui/TextField.svelte'

  const STATES: Record<RelayState['state'], { label: string; tone: string; advice?: string }> = {
    connecting: { label: 'Connecting', tone: 'plain' },
    ready: { label: 'Connected', tone: 'good' },
    unreachable: {
      label: 'Unreachable',
      tone: 'danger',
      advice: 'Check the address, and that the relay runs.',
    },
    denied: { label: 'Refused', tone: 'danger', advice: 'Ask whoever runs it for the access token.' },
  }

  const { relay }: { relay?: RelayAccess } = $props()
  const app = getApp()
  const form = $state(untrack(() => ({ address: relay?.address ?? '', token: relay?.token ?? '' })))

  function save(event: Event): void {
    event.preventDefault()
    const address = form.address.replace(/\s/g, '')
    app.remember({ relay: address ? { address, token: form.token.trim() || undefined } : undefined })
  }

  function forget(): void {
    form.address = form.token = ''
    app.remember({ relay: undefined })
  }
</script>

<Section
  heading="Relay"
  note="For people on other networks. Anyone can run one with “tacit relay”. It passes on encrypted traffic that it cannot read, and its address and token go into your invitations."
>
  <form class="stack" onsubmit={save}>
    <TextField
      label="Relay address"
      placeholder="/dns4/relay.example.org/tcp/4001/p2p/12D3Koo…"
      maxlength={400}
      spellcheck="false"
      bind:value={form.address}
    />
    <TextField label="Access token" type="password" placeholder="If it has one" bind:value={form.token} />
    <div class="row">
      <button>Use this relay</button>
      {#if relay}<button type="button" class="quiet" onclick={forget}>Stop using it</button>{/if}
    </div>
  </form>
  {#each app.home.relays as { address, state } (address)}
    {@const { label, tone, advice } = STATES[state]}
    <div role="status" class="stack tight">
      <p class="row small"><span class="pill tone-{tone}">{label}</span> {advice}</p>
      <code class="muted">{address}</code>
    </div>
  {/each}
</Section>
