<script lang="ts">
  import type { Hosting } from '../../shared/api/views.ts'
  import { getApp } from '../app/state.svelte.ts'
  import Tick from '../ui/Tick.svelte'

  const { id, hosting }: { id: string; hosting: Hosting } = $props()
  const app = getApp()
  const { announce, autoAdmit } = $derived(hosting)
  const set = (change: Partial<Pick<Hosting, 'announce' | 'autoAdmit'>>): void =>
    void app.send('setHosting', { id, announce, autoAdmit, ...change })
</script>

<details class="small">
  <summary>Who can join</summary>
  <div class="stack tight">
    <Tick
      label="Let people in without asking me"
      hint={autoAdmit && announce
        ? 'Anyone on this network can then answer as one of your guests.'
        : undefined}
      bind:checked={() => autoAdmit, (autoAdmit) => set({ autoAdmit })}
    />
    <Tick
      label="Announce on this network"
      hint="The plan is listed under Nearby in every Tacit here, where anyone can open it and ask to join."
      bind:checked={() => announce, (announce) => set({ announce, autoAdmit: autoAdmit && !announce })}
    />
  </div>
</details>
