<script lang="ts">
  import type { PlanView } from '../../shared/views.ts'
  import { getApp } from '../app/state.svelte.ts'
  import { widened } from '../editor/widen.ts'
  import { editPlan } from '../plan/actions.ts'
  import { organiserName } from '../plan/standing.ts'
  import Empty from '../ui/Empty.svelte'

  const { view, proven, onrelax }: { view: PlanView; proven: boolean; onrelax?: () => void } = $props()
  const app = getApp()
  const source = $derived(view.hosting?.source)
  const advice = $derived(
    source
      ? 'Offer more dates, or open up some of your own times.'
      : `Open up some of your times, or ask ${organiserName(view)} for more dates.`,
  )
</script>

<Empty
  heading={proven ? 'No time works for everyone' : 'Stopped before a schedule was found'}
  text="{advice} Everything that was entered is kept for the next run."
>
  {#if source}
    <button class="primary" onclick={() => editPlan(app, view, widened(source))}>Widen the dates</button>
  {/if}
  {#if onrelax}<button class:primary={!source} onclick={onrelax}>Relax my answers</button>{/if}
  {#if source}
    <button onclick={() => app.send('updatePlan', { id: view.id, plan: source })}>Run again</button>
  {/if}
</Empty>
