<script lang="ts">
  import { weekdayText } from '../../shared/words/dates.ts'
  import { WEEKDAYS, type Weekday } from '../../shared/time/time.ts'

  let { days = $bindable() }: { days: Weekday[] } = $props()

  function toggle(event: Event, day: Weekday): void {
    const chosen = WEEKDAYS.filter((each) => days.includes(each) !== (each === day))
    if (chosen.length > 0) days = chosen
    else event.preventDefault()
  }
</script>

<fieldset>
  <legend class="unseen">Days of the week</legend>
  {#each WEEKDAYS as day (day)}
    <label class="option">
      <input
        type="checkbox"
        aria-label={weekdayText(day, 'long')}
        checked={days.includes(day)}
        onclick={(event) => toggle(event, day)}
      />
      {weekdayText(day, 'short')}
    </label>
  {/each}
</fieldset>

<style>
  fieldset {
    display: flex;
    gap: 3px;
    max-width: 420px;
  }

  label {
    flex: 1;
    color: var(--muted);
    font-size: 0.75rem;
    font-weight: 550;
    line-height: 32px;
    text-align: center;
    white-space: nowrap;
  }

  label:has(:checked) {
    color: var(--ink);
  }
</style>
