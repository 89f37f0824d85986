<!-- @component How a plan stands: its result or what it waits for, then its people and its details. -->
<script lang="ts">
  import type { ResolvedPlan } from '../../shared/plan/plan.ts'
  import type { PlanView } from '../../shared/api/views.ts'
  import type { Answers } from '../answers/answers.svelte.ts'
  import Summary from '../answers/Summary.svelte'
  import Invitation from '../invite/Invitation.svelte'
  import People from '../people/People.svelte'
  import NoSolution from '../result/NoSolution.svelte'
  import Progress from '../result/Progress.svelte'
  import Schedule from '../result/Schedule.svelte'
  import Trustees from '../trustees/Trustees.svelte'
  import Meetings from './Meetings.svelte'
  import Status from './Status.svelte'

  interface Props {
    view: PlanView
    plan: ResolvedPlan
    answers: Answers
    /** Opens one's times. Absent while they cannot be changed. */
    onchange?: () => void
  }
  const { view, plan, answers, onchange }: Props = $props()
  const inviting = $derived((plan.open && !view.result) || view.seats.some(({ joined }) => !joined))
</script>

<div class="stack outcome" aria-live="polite">
  {#if view.earlier}<Schedule {view} {plan} {answers} {onchange} result={view.earlier} />{/if}
  {#if view.phase === 'solving'}
    <Progress {view} />
  {:else if view.result?.status === 'no-solution'}
    <NoSolution {view} {plan} {answers} {onchange} result={view.result} />
  {:else if view.sent && !view.result}
    <Status {view} zone={answers.zone} />
  {/if}
  {#if view.result?.status === 'scheduled'}<Schedule
      {view}
      {plan}
      {answers}
      {onchange}
      result={view.result}
    />{/if}
</div>
<div class="columns">
  <div class="stack">
    {#if view.hosting && inviting}<Invitation {view} {plan} hosting={view.hosting} zone={answers.zone} />{/if}
    <People {view} {plan} />
    <Trustees {view} {plan} />
  </div>
  <div class="stack">
    {#if view.result?.status !== 'scheduled' || view.result.meetings.length === 0}
      <Meetings {view} {plan} />
    {/if}
    {#if view.sent || view.result}<Summary {view} {plan} {answers} {onchange} />{/if}
  </div>
</div>

<style>
  .outcome:not(:has(> :global(*))) {
    position: absolute;
  }

  .columns {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(min(400px, 100%), 1fr));
    gap: 14px;
  }
</style>
