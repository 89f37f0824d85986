<script lang="ts">
  import type { Snippet } from 'svelte'
  import { dateAt, formatInstant } from '../../shared/time.ts'
  import type { ScheduledMeeting } from '../../shared/views.ts'
  import { dateText, longDateText, spanText } from '../format/dates.ts'

  interface Props {
    meeting: ScheduledMeeting
    zone: string
    place: string
    /** Who attends. */
    children: Snippet
  }
  const { meeting, zone, place, children }: Props = $props()
  const date = $derived(dateAt(meeting.start, zone))
</script>

<div class="ticket">
  <div class="leaf tone-good" aria-hidden="true">
    {dateText(date, { month: 'short' })}
    <span>{dateText(date, { day: 'numeric' })}</span>
  </div>
  <div class="grow">
    <h3><bdi>{meeting.title}</bdi></h3>
    <time datetime={formatInstant(meeting.start)}>
      {longDateText(date)}, <span>{spanText(meeting.start, meeting.end, zone)}</span>
    </time>
    <p class="muted small">{place} · {@render children()}</p>
    {#if meeting.clash}
      <p class="clash small">You are optional here, and this time does not work for you.</p>
    {/if}
  </div>
</div>

<style>
  .ticket {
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

  .clash {
    color: var(--caution);
    font-weight: 600;
  }
</style>
