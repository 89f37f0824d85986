<script lang="ts">
  import { count } from '../../shared/words/dates.ts'
  import { windowText } from '../../shared/words/plans.ts'
  import { getApp } from '../app/state.svelte.ts'
  import type { Review } from './review.ts'

  const { verdict, tried }: { verdict?: Review; tried: boolean } = $props()
  const app = getApp()
</script>

<p class="grow small muted" role="status">
  {#if verdict?.fault !== undefined}
    <span class:fault={tried}>{verdict.fault}</span>
  {:else if verdict}
    {@const { meetings } = verdict.resolved}
    {windowText(verdict.resolved, verdict.plan.times?.zone ?? app.zone)} ·
    {count(Math.max(...meetings.map(({ starts }) => starts.length)), 'possible time')}
    {#if verdict.effort}<span class="pill tone-caution">May take minutes</span>{/if}
    {#each verdict.warnings as warning (warning)}<br /><span class="warning">{warning}</span>{/each}
  {/if}
</p>

<style>
  .fault {
    color: var(--danger);
    font-weight: 600;
  }
</style>
