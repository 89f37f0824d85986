<script lang="ts">
  import type { Hours } from '../../shared/preferences.ts'
  import { clockMinutes, WEEKDAYS } from '../../shared/time.ts'
  import ClockField from '../ui/ClockField.svelte'
  import DaysPicker from '../ui/DaysPicker.svelte'
  import Tick from '../ui/Tick.svelte'

  const USUAL: Hours = { days: WEEKDAYS.slice(0, 5), from: '09:00', to: '17:00' }

  const { hours, onchange }: { hours?: Hours; onchange: (hours: Hours | undefined) => void } = $props()
  const change = (part: Partial<Hours>): void => onchange({ ...(hours ?? USUAL), ...part })
</script>

<Tick
  label="Only in my working hours"
  bind:checked={() => hours !== undefined, (on) => onchange(on ? USUAL : undefined)}
/>
{#if hours}
  <DaysPicker bind:days={() => hours.days, (days) => change({ days })} />
  <div class="clocks">
    <ClockField label="From" bind:value={() => hours.from, (from) => change({ from })} />
    <ClockField label="Until" end bind:value={() => hours.to, (to) => change({ to })} />
  </div>
  {#if clockMinutes(hours.to) < clockMinutes(hours.from)}
    <p class="muted small">These hours run past midnight.</p>
  {/if}
{/if}

<style>
  .clocks {
    display: grid;
    grid-template-columns: 1fr 1fr;
    gap: 10px;
    max-width: 420px;
  }
</style>
