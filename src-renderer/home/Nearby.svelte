<script lang="ts">
  import { getApp } from '../app/state.svelte.ts'
  import { Wifi } from '../ui/icons.ts'
  import Entry from './Entry.svelte'

  const app = getApp()
</script>

<section class="stack tight" aria-labelledby="nearby">
  <h2 id="nearby">Nearby</h2>
  {#each app.home.nearby as { id, title, organiser } (id)}
    <Entry
      {title}
      text="Organised by {organiser}"
      onclick={() => (app.route = { screen: 'join', target: { nearby: id } })}
    >
      <span class="pill">Ask to join</span>
    </Entry>
  {:else}
    <p class="row nowrap muted">
      <Wifi />
      {app.home.discovery
        ? 'No plan is announced on this network. Links work all the same.'
        : 'Looking for plans on this network is turned off. Links work all the same.'}
    </p>
  {/each}
</section>

<style>
  section {
    margin-top: 12px;
  }
</style>
