<!-- @component The plan's hours in the guests' cities, each over a bar of the usual working day there. -->
<script lang="ts">
  import { clockText, timeText } from '../../shared/words/dates.ts'
  import { cityOf, zoneChoices } from '../../shared/words/zones.ts'
  import type { Plan } from '../../shared/plan/plan.ts'
  import { atClock, clockMinutes, isDate } from '../../shared/time/time.ts'
  import Field from '../ui/Field.svelte'
  import Removable from '../ui/Removable.svelte'
  import { commonHours, dayIn, HALF_HOUR } from './cities.ts'

  let { cities = $bindable(), times = $bindable() }: { cities: string[]; times: NonNullable<Plan['times']> } =
    $props()
  const choices = $derived(zoneChoices(times.zone))
  let chosen = $state('')

  const rows = $derived(
    cities.length === 0 || !isDate(times.from)
      ? []
      : [...new Set([times.zone, ...cities])].map((city) => ({
          city,
          day: dayIn(city, times.from, times.zone),
          hours: times.hours
            .map((clock) => timeText(atClock(times.from, clock, times.zone), city))
            .join(' – '),
        })),
  )
  const common = $derived(rows.length > 1 ? commonHours(rows.map(({ day }) => day)) : undefined)
  const [from, to] = $derived(times.hours.map((clock) => clockMinutes(clock) / HALF_HOUR))

  function add(): void {
    if (chosen && !cities.includes(chosen)) cities.push(chosen)
    chosen = ''
  }
</script>

<Field
  label="Guests in other cities"
  hint={rows.length > 0
    ? 'Green is the usual working day there, and amber is near it.'
    : 'See these hours as they are there.'}
>
  {#snippet children(named)}
    <div class="row nowrap choice">
      <select {...named} bind:value={chosen}>
        <option value="">Choose a city</option>
        {#each choices as { zone, label } (zone)}<option value={zone}>{label}</option>{/each}
      </select>
      <button type="button" disabled={!chosen} onclick={add}>Add the city</button>
    </div>
  {/snippet}
</Field>
{#if rows.length > 0}
  <div class="stack tight">
    {#each rows as { city, day, hours } (city)}
      <Removable
        label={cityOf(city)}
        onremove={city === times.zone ? undefined : () => cities.splice(cities.indexOf(city), 1)}
      >
        <div class="city grow small">
          <p><strong>{cityOf(city)}</strong><br /><span class="muted">{hours}</span></p>
          <div class="day" aria-hidden="true">
            {#each day as fit, k (k)}<span data-shade={fit} class:offered={k + 1 > from && k < to}
              ></span>{/each}
          </div>
        </div>
      </Removable>
    {/each}
    {#if common}
      <p class="small">
        {common.map((clock) => clockText(clockMinutes(clock))).join(' – ')} is in or near the working day everywhere.
        {#if common.join() !== times.hours.join()}
          <button type="button" class="link" onclick={() => (times.hours = common)}>Offer those hours</button>
        {/if}
      </p>
    {:else if rows.length > 1}
      <p class="warning small">
        No hour is in or near the working day everywhere. Someone will have to make an exception.
      </p>
    {/if}
  </div>
{/if}

<style>
  .choice {
    max-width: 420px;
  }

  .city {
    display: grid;
    grid-template-columns: 136px minmax(0, 1fr);
    align-items: center;
    gap: 8px;
  }

  .day {
    display: flex;
    align-items: center;
    height: 28px;
  }

  .day span {
    flex: 1;
    height: 10px;
  }

  .day [data-shade='off'] {
    background: var(--busy);
  }

  .day .offered {
    height: 100%;
    border-block: 2px solid var(--accent);
  }
</style>
