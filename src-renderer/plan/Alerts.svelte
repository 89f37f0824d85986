<!-- @component Why a plan needs another look: a run that failed, a change, or runs that mount up. -->
<script lang="ts">
  import type { PlanView } from '../../shared/views.ts'
  import { count } from '../format/dates.ts'
  import Callout from '../ui/Callout.svelte'

  const { view }: { view: PlanView } = $props()
</script>

{#if view.problem}
  <Callout tone="danger"><p>{view.problem.message}</p></Callout>
{:else if view.phase === 'reviewing' && (view.change || view.runs > 0)}
  <Callout>
    <p>
      {view.change} Please look again, and accept if you agree.
      {#if view.runs > 0}Your answers have gone into {count(view.runs, 'run')} already.{/if}
    </p>
  </Callout>
{/if}
