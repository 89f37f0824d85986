<!-- @component One meeting at its time, with who attends and where. -->
<script lang="ts">
  import type { Snippet } from 'svelte'
  import { dateText, longDateText, spanText } from '../../shared/words/dates.ts'
  import { attendeesText, repeatText } from '../../shared/words/plans.ts'
  import { cityOf } from '../../shared/words/zones.ts'
  import type { ResolvedPlan } from '../../shared/plan/plan.ts'
  import { startOf } from '../../shared/plan/series.ts'
  import { dateAt, formatInstant, formatOffset } from '../../shared/time/time.ts'
  import type { PlanView, ScheduledMeeting } from '../../shared/api/views.ts'
  import Particulars from '../plan/Particulars.svelte'
  import { Repeat } from '../ui/icons.ts'
  import { shiftText } from './months.ts'

  interface Props {
    view: PlanView
    plan: ResolvedPlan
    meeting: ScheduledMeeting
    zone: string
    /** It is not booked. */
    proposed?: boolean
    aside?: Snippet
    children: Snippet
  }
  const { view, plan, meeting, zone, proposed = false, aside, children }: Props = $props()
  const date = $derived(dateAt(meeting.start, zone))
  // The title, the location and the people may have changed since the time was agreed.
  const planned = $derived(plan.meetings.find(({ id }) => id === meeting.id))
</script>

<div class="meeting">
  <div class="leaf" class:tone-good={!proposed} class:proposed aria-hidden="true">
    {dateText(date, { month: 'short' })}
    <span>{dateText(date, { day: 'numeric' })}</span>
  </div>
  <div class="grow">
    <h3><bdi>{planned?.title ?? meeting.title}</bdi></h3>
    <time datetime={formatInstant(meeting.start)}>
      {longDateText(date)}, <span>{spanText(meeting.start, meeting.end, zone)}</span>
    </time>
    <p class="muted small">
      {zone === 'UTC' ? zone : `${cityOf(zone)}, ${formatOffset(meeting.start, zone)}`}
      {#if planned}· {attendeesText(planned, view, view.result?.skipped)}{/if}
    </p>
    {#if plan.repeat}
      {@const last = startOf(plan.repeat, meeting.start, plan.repeat.count - 1)}
      <p class="fact small series">
        <Repeat />
        {repeatText(plan.repeat)}, until {longDateText(dateAt(last, zone))}.
        {shiftText(plan.repeat, meeting.start, zone)}
      </p>
    {/if}
    {#if planned && !proposed}<Particulars meeting={planned} />{/if}
    {@render children()}
  </div>
  {@render aside?.()}
</div>

<style>
  .meeting {
    display: flex;
    align-items: start;
    gap: 16px;
  }

  .leaf {
    display: grid;
    flex: none;
    place-content: center;
    width: 64px;
    height: 70px;
    border-radius: 12px;
    font-size: 0.75rem;
    font-weight: 600;
    letter-spacing: 0.06em;
    text-align: center;
    text-transform: uppercase;
  }

  .leaf span {
    font: 500 1.9rem/1 var(--serif);
    letter-spacing: 0;
  }

  time {
    font: 500 1.3rem/1.35 var(--serif);
  }

  time span {
    display: inline-block;
  }

  .proposed {
    border: 1px dashed var(--edge);
    color: var(--muted);
  }

  .series {
    margin-top: 4px;
  }
</style>
