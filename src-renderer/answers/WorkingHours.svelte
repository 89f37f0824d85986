<script lang="ts">
  import { lengthText } from '../../shared/words/dates.ts'
  import { DEFAULT_HOURS, type Hours } from '../../shared/answers/preferences.ts'
  import { clockMinutes } from '../../shared/time/time.ts'
  import ClockField from '../ui/ClockField.svelte'
  import DaysPicker from '../ui/DaysPicker.svelte'
  import NumberField from '../ui/NumberField.svelte'
  import Tick from '../ui/Tick.svelte'

  const { hours, onchange }: { hours?: Hours; onchange: (hours: Hours | undefined) => void } = $props()
  const change = (part: Partial<Hours>): void => onchange({ ...(hours ?? DEFAULT_HOURS), ...part })
</script>

<Tick
  label="Keep to my working hours"
  bind:checked={() => hours !== undefined, (on) => onchange(on ? DEFAULT_HOURS : undefined)}
/>
{#if hours}
  <DaysPicker bind:days={() => hours.days, (days) => change({ days })} />
  <div class="clocks">
    <ClockField label="From" bind:value={() => hours.from, (from) => change({ from })} />
    <ClockField label="Until" end bind:value={() => hours.to, (to) => change({ to })} />
    <div class="margin">
      <NumberField
        label="Earlier or later, if need be"
        usual={[0, 30, 60, 120, 180, 240]}
        text={(minutes) => (minutes === 0 ? 'Never' : `By up to ${lengthText(minutes)}`)}
        bind:value={() => hours.margin ?? 0, (margin) => change({ margin })}
      />
    </div>
  </div>
  {#if clockMinutes(hours.to) < clockMinutes(hours.from)}
    <p class="warning small">These hours go past midnight.</p>
  {/if}
{/if}

<style>
  .clocks {
    display: grid;
    grid-template-columns: 1fr 1fr;
    gap: 10px;
    max-width: 420px;
  }

  .margin {
    grid-column: 1 / -1;
  }
</style>
