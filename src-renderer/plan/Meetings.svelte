<script lang="ts">
  import { lengthText } from '../../shared/words/dates.ts'
  import { attendeesText, ruleText } from '../../shared/words/plans.ts'
  import { isTold, type ResolvedPlan } from '../../shared/plan/plan.ts'
  import type { PlanView } from '../../shared/api/views.ts'
  import Section from '../ui/Section.svelte'
  import Particulars from './Particulars.svelte'

  const { view, plan }: { view: PlanView; plan: ResolvedPlan } = $props()
  // Of the others' meetings, a hidden guest has only placeholders.
  const whole = $derived(!plan.hideGuests || view.role === 'organiser')
  const meetings = $derived(plan.meetings.filter((meeting) => whole || isTold(meeting, view.me)))
</script>

<Section heading={meetings.length > 1 ? 'Meetings' : 'Meeting'}>
  <ul class="ruled">
    {#each meetings as meeting (meeting.id)}
      <li>
        <p>
          <strong><bdi>{meeting.title}</bdi></strong>
          <span class="muted">· {lengthText(meeting.minutes)}</span>
        </p>
        <p class="muted small">{attendeesText(meeting, view)}</p>
        <Particulars {meeting} />
      </li>
    {/each}
    {#if whole && plan.rules.length > 0}
      <li class="muted small">
        {#each plan.rules as rule, index (index)}<p>{ruleText(rule, plan)}</p>{/each}
      </li>
    {/if}
  </ul>
</Section>
