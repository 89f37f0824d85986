<script lang="ts">
  import type { PlanView } from '../../shared/views.ts'
  import { getApp } from '../app/state.svelte.ts'
  import { Copy } from '../ui/icons.ts'
  import Section from '../ui/Section.svelte'
  import Hosting from './Hosting.svelte'

  const { id, hosting }: { id: string; hosting: NonNullable<PlanView['hosting']> } = $props()
  const app = getApp()
  const { invitation, announce, autoAdmit } = $derived(hosting)

  async function copy(): Promise<void> {
    if (await app.attempt(() => app.shell.copy(invitation))) app.say('Link copied.')
  }
</script>

<Section heading="Invite the others" note="One link for everyone. Keep Tacit open while they join.">
  <div class="row nowrap">
    <input
      class="muted"
      aria-label="Invitation link"
      readonly
      value={invitation}
      onfocus={({ currentTarget }) => currentTarget.select()}
    />
    <button class="primary" onclick={copy}><Copy /> Copy link</button>
  </div>
  <Hosting
    bind:hosting={() => ({ announce, autoAdmit }), (next) => app.send('setHosting', { id, ...next })}
  />
  {#if !app.home.profile?.relay}
    <p class="muted small">Are they on other networks? Set a relay in Settings before you send the link.</p>
  {/if}
</Section>

<style>
  input {
    text-overflow: ellipsis;
  }
</style>
