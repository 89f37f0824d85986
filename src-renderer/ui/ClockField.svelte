<script lang="ts">
  import { clockMinutes } from '../../shared/time.ts'
  import { clockText } from '../format/dates.ts'
  import Field from './Field.svelte'
  import NumberSelect from './NumberSelect.svelte'

  /** With `end`, midnight is the end of the day and not its start. */
  let { label, value = $bindable(), end = false }: { label: string; value: string; end?: boolean } = $props()

  const usual = $derived(Array.from({ length: 48 }, (_, k) => 30 * (k + Number(end))))
  const two = (number: number): string => String(number).padStart(2, '0')
  const clock = (minutes: number): string => `${two(Math.floor(minutes / 60))}:${two(minutes % 60)}`
</script>

<Field {label}>
  {#snippet children(named)}
    <NumberSelect
      {...named}
      {usual}
      text={(minutes) => (minutes === 1440 ? 'Midnight' : clockText(minutes))}
      bind:value={() => clockMinutes(value), (minutes) => (value = clock(minutes))}
    />
  {/snippet}
</Field>
