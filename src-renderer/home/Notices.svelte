<script lang="ts">
  import { getApp } from '../app/state.svelte.ts'
  import Callout from '../ui/Callout.svelte'

  const app = getApp()
</script>

{#if app.home.notices.length > 0}
  <Callout>
    {#each app.home.notices as notice, index (index)}<p>{notice}</p>{/each}
    <div><button type="button" onclick={() => app.send('dismissNotices', {})}>Dismiss</button></div>
  </Callout>
{/if}
