<script lang="ts">
  import type { ResolvedPlan } from '../../shared/plan.ts'
  import type { PlanView } from '../../shared/views.ts'
  import NoSolution from './NoSolution.svelte'
  import Progress from './Progress.svelte'
  import Schedule from './Schedule.svelte'

  interface Props {
    view: PlanView
    plan: ResolvedPlan
    zone: string
    /** Absent for someone who has no answers to give. */
    onrelax?: () => void
  }
  const { view, plan, zone, onrelax }: Props = $props()
</script>

<div class="stack" aria-live="polite">
  {#if !view.result}
    <Progress {view} />
  {:else if view.result.status === 'scheduled'}
    <Schedule {view} {plan} {zone} result={view.result} />
  {:else}
    <NoSolution {view} proven={view.result.proven} {onrelax} />
  {/if}
</div>
