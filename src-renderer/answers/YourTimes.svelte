<script lang="ts">
  import { attends, type ResolvedPlan } from '../../shared/plan/plan.ts'
  import type { PlanView } from '../../shared/api/views.ts'
  import { getApp } from '../app/state.svelte.ts'
  import Calendars from '../calendars/Calendars.svelte'
  import Painter from '../grid/Painter.svelte'
  import Section from '../ui/Section.svelte'
  import type { Answers } from './answers.svelte.ts'
  import BufferField from './BufferField.svelte'
  import CalendarWarnings from './CalendarWarnings.svelte'
  import Wishes from './Wishes.svelte'
  import WorkingHours from './WorkingHours.svelte'

  const { view, plan, answers }: { view: PlanView; plan: ResolvedPlan; answers: Answers } = $props()
  const app = getApp()
  const { pairs, hours, buffer } = $derived(answers.preferences)
  const me = $derived(view.me)
  // Of the others' meetings, a hidden guest has only placeholders.
  const known = $derived(
    plan.hideGuests && view.role === 'guest'
      ? { ...plan, meetings: plan.meetings.filter((meeting) => attends(meeting, me)) }
      : plan,
  )
</script>

<CalendarWarnings {answers} />
<div class="times">
  <Calendars brief onread={() => answers.read()} />
  <div class="grid stack">
    {#if known.meetings.length > 1}
      <Wishes plan={known} {me} {pairs} onchange={(pairs) => answers.change({ pairs })} />
    {/if}
    <Painter {answers} {plan} {me} />
  </div>
  <Section heading="Working hours" note={app.page ? undefined : 'Remembered for your next plans.'}>
    <WorkingHours {hours} onchange={(hours) => answers.remember({ hours })} />
    {#if answers.availability.busy.length > 0}
      <BufferField {buffer} onchange={(buffer) => answers.remember({ buffer })} />
    {/if}
  </Section>
</div>

<style>
  .times {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    align-items: start;
    gap: 14px;
  }

  /* On a phone the week comes first. */
  @media (max-width: 37.5em), (max-height: 30em) {
    .grid {
      order: -1;
    }
  }

  @media (min-width: 960px) and (min-height: 30.01em) {
    .times {
      grid-template: auto 1fr / 300px minmax(0, 1fr);
    }

    .grid {
      grid-area: 1 / 2 / span 2;
    }
  }
</style>
