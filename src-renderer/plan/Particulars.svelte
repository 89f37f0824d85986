<!-- @component A meeting's location, link and notes. They are the organiser's text, so only an https: link opens. -->
<script lang="ts">
  import type { Meeting } from '../../shared/plan/plan.ts'
  import { getApp } from '../app/state.svelte.ts'
  import { Link, MapPin, StickyNote } from '../ui/icons.ts'

  const { meeting }: { meeting: Meeting } = $props()
  const app = getApp()
  const { location, url, notes } = $derived(meeting)
</script>

{#if location}<p class="fact small"><MapPin /> <bdi>{location}</bdi></p>{/if}
{#if url}
  <p class="fact small">
    <Link />
    {#if /^https:\/\/\S+$/i.test(url)}
      <button class="link" onclick={() => app.attempt(() => app.shell.openLink(url))}>{url}</button>
    {:else}
      <bdi>{url}</bdi>
    {/if}
  </p>
{/if}
{#if notes}<p class="fact small"><StickyNote /> <bdi class="notes">{notes}</bdi></p>{/if}

<style>
  p {
    margin-top: 4px;
  }

  button.link {
    min-height: 0;
  }

  .notes {
    white-space: pre-line;
  }
</style>
