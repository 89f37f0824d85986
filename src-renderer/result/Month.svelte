<!-- @component One's own meetings on the calendar of the first months that have any. -->
<script lang="ts">
  import { dateText, firstWeekday, timeText } from '../../shared/words/dates.ts'
  import { occurrencesOf, type Repeat } from '../../shared/plan/series.ts'
  import { dateAt } from '../../shared/time/time.ts'
  import type { ScheduledMeeting } from '../../shared/api/views.ts'
  import { monthWeeks } from './months.ts'

  const { meetings, repeat, zone }: { meetings: ScheduledMeeting[]; repeat?: Repeat; zone: string } = $props()
  const dated = $derived(
    meetings.flatMap(({ id, title, start, end }) =>
      occurrencesOf({ repeat }, [start, end]).map(([start]) => ({
        id,
        title,
        start,
        date: dateAt(start, zone),
      })),
    ),
  )
  const months = $derived([...new Set(dated.map(({ date }) => date.slice(0, 7)))].sort().slice(0, 2))
</script>

<div class="stack">
  {#each months as month (month)}
    {@const weeks = monthWeeks(month, firstWeekday())}
    <table>
      <caption>{dateText(`${month}-01`, { month: 'long', year: 'numeric' })}</caption>
      <thead>
        <tr>
          {#each weeks[1] as day (day)}
            <th scope="col" class="muted">{day && dateText(day, { weekday: 'short' })}</th>
          {/each}
        </tr>
      </thead>
      <tbody>
        {#each weeks as week, row (row)}
          <tr>
            {#each week as day, column (column)}
              {@const own = dated.filter(({ date }) => date === day)}
              <td class:day class:own={own.length > 0}>
                {day && dateText(day, { day: 'numeric' })}
                {#each own as { id, title, start } (id)}<strong {title}>
                    {timeText(start, zone)}
                  </strong>{/each}
              </td>
            {/each}
          </tr>
        {/each}
      </tbody>
    </table>
  {/each}
</div>

<style>
  table {
    width: 100%;
    border-spacing: 3px;
    table-layout: fixed;
    font-size: 0.75rem;
  }

  caption {
    padding: 0 8px 8px;
    font: 500 1.2rem var(--serif);
    text-align: left;
  }

  th,
  td {
    padding: 4px 6px;
    font-weight: 500;
    text-align: left;
    vertical-align: top;
  }

  .day {
    height: 52px;
    border-radius: var(--radius);
    background: var(--paper);
    color: var(--muted);
  }

  .own {
    background: var(--accent);
    color: var(--on-accent);
  }

  strong {
    display: block;
    white-space: nowrap;
  }
</style>
