<script lang="ts">
  import { count } from '../format/dates.ts'
  import type { Review } from './review.ts'

  const { verdict, tried }: { verdict?: Review; tried: boolean } = $props()
</script>

<p class="grow small muted" role="status">
  {#if verdict?.fault !== undefined}
    <span class:fault={tried}>{verdict.fault}</span>
  {:else if verdict}
    {@const { participants, meetings } = verdict.resolved}
    {count(participants.length, 'person', 'people')} · {count(meetings.length, 'meeting')} ·
    {count(Math.max(...meetings.map(({ starts }) => starts.length)), 'possible start')}
    {#if verdict.effort}<span class="pill tone-caution">May take minutes</span>{/if}
  {/if}
</p>

<style>
  .fault {
    color: var(--danger);
    font-weight: 600;
  }
</style>
