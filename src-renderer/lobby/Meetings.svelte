<script lang="ts">
  import { attends, type ResolvedPlan } from '../../shared/plan.ts'
  import type { PlanView } from '../../shared/views.ts'
  import type { Answers } from '../answers/answers.svelte.ts'
  import { summarise } from '../answers/summary.ts'
  import { count, lengthText, momentText } from '../format/dates.ts'
  import { attendeesText, ruleText, windowText } from '../format/plans.ts'
  import Section from '../ui/Section.svelte'

  const { view, plan, answers }: { view: PlanView; plan: ResolvedPlan; answers: Answers } = $props()
  const summaries = $derived(summarise(plan, view.me, answers.preferences, answers.availability))
</script>

<Section heading={plan.meetings.length > 1 ? 'Meetings' : 'Meeting'} note={windowText(plan, answers.zone)}>
  <ul class="ruled">
    {#each plan.meetings as meeting, index (meeting.id)}
      {@const { open, overridden, night } = summaries[index]}
      {@const earlier = view.earlier?.meetings.find(({ id }) => id === meeting.id)}
      <li>
        <p>
          <strong><bdi>{meeting.title}</bdi></strong>
          <span class="muted">· {lengthText(meeting.minutes)}</span>
        </p>
        <p class="muted small">{attendeesText(meeting, plan, view.me)}</p>
        {#if earlier}
          <p class="small">{momentText(earlier.start, answers.zone)} stands until a new run ends.</p>
        {/if}
        {#if attends(meeting, view.me) && !view.result}
          <p class="small" class:warning={open === 0 || overridden + night > 0}>
            You can make {open === 0 ? 'none' : open.toLocaleString()} of {count(
              meeting.starts.length,
              'start',
            )}.
            {#if open === 0 && meeting.required.includes(view.me)}No schedule can be found like this.{/if}
            {#if night > 0}That includes {count(night, 'start')} at night in your zone.{/if}
            {#if overridden > 0}At {overridden} of them, you painted over a busy time in your calendar.{/if}
          </p>
        {/if}
      </li>
    {/each}
    {#if plan.rules.length > 0}
      <li class="muted small">
        {#each plan.rules as rule, index (index)}<p>{ruleText(rule, plan)}</p>{/each}
      </li>
    {/if}
  </ul>
</Section>

<style>
  .warning {
    color: var(--caution);
    font-weight: 600;
  }
</style>
