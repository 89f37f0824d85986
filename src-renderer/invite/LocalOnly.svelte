<!-- @component Said before an invitation with no relay is copied. -->
<script lang="ts">
  import { getApp } from '../app/state.svelte.ts'
  import Callout from '../ui/Callout.svelte'

  const app = getApp()
</script>

<Callout>
  <p>
    Without a relay, an invitation works only on this network, and only while your Tacit is running. For
    people elsewhere, first
    <button type="button" class="link" onclick={() => (app.route = { screen: 'settings', setup: '' })}>
      set up a relay
    </button>.
  </p>
</Callout>
