<script lang="ts">
  import { attends, type ResolvedPlan } from '../../shared/plan.ts'
  import Painter from '../grid/Painter.svelte'
  import Callout from '../ui/Callout.svelte'
  import Section from '../ui/Section.svelte'
  import type { Answers } from './answers.svelte.ts'
  import Calendars from './Calendars.svelte'
  import CalendarWarnings from './CalendarWarnings.svelte'
  import Wishes from './Wishes.svelte'
  import WorkingHours from './WorkingHours.svelte'

  interface Props {
    plan: ResolvedPlan
    me: string
    answers: Answers
    /** Accepted answers are safe from a stray click until the user asks to change them. */
    locked: boolean
  }
  let { plan, me, answers, locked = $bindable() }: Props = $props()
  const meetings = $derived(plan.meetings.filter((meeting) => attends(meeting, me)))
</script>

{#if locked}
  <Callout tone="good">
    <p>You have accepted with these answers. If you change them, everyone has to accept again.</p>
    <div><button onclick={() => (locked = false)}>Change my answers</button></div>
  </Callout>
{/if}
<CalendarWarnings {answers} />
<div class="times">
  <fieldset class="calendars" disabled={locked}><Calendars /></fieldset>
  <div class="grid stack">
    <Painter {answers} {meetings} {locked} />
    {#if plan.meetings.length > 1}
      <fieldset disabled={locked}>
        <Wishes
          {plan}
          {me}
          pairs={answers.preferences.pairs}
          onchange={(pairs) => answers.change({ pairs })}
        />
      </fieldset>
    {/if}
  </div>
  <fieldset disabled={locked}>
    <Section heading="Working hours" note="Remembered for your next plans.">
      <WorkingHours hours={answers.preferences.hours} onchange={(hours) => answers.remember({ hours })} />
    </Section>
  </fieldset>
</div>

<style>
  .times {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    align-items: start;
    gap: 14px;
  }

  @media (min-width: 960px) {
    .times {
      grid-template: auto 1fr / 300px minmax(0, 1fr);
    }

    .grid {
      grid-area: 1 / 2 / span 2;
    }
  }
</style>
