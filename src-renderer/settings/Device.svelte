<script lang="ts">
  import { THIS_VERSION } from '../../shared/version.ts'
  import { getApp } from '../app/state.svelte.ts'
  import Section from '../ui/Section.svelte'
  import StartAtLogin from './StartAtLogin.svelte'

  const app = getApp()
</script>

<Section heading="This device" note={THIS_VERSION}>
  <StartAtLogin />
  <p>
    {app.home.encrypted
      ? 'Your plans and answers are stored encrypted, with a key that the system keeps.'
      : 'Your plans and answers are stored in files that only your account can read. They are not encrypted.'}
  </p>
  <details>
    <summary>Addresses at which others can reach you</summary>
    <ul class="stack tight">
      {#each app.home.addresses as address, index (index)}
        <li><code>{address}</code></li>
      {:else}
        <li>None. Others can reach you only through a relay.</li>
      {/each}
    </ul>
  </details>
</Section>
