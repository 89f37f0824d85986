<script lang="ts">
  import { clockOf, clockText } from '../../shared/words/dates.ts'
  import { clockMinutes } from '../../shared/time/time.ts'
  import NumberField from './NumberField.svelte'

  /** With `end`, midnight is the end of the day and not its start. */
  let { label, value = $bindable(), end = false }: { label: string; value: string; end?: boolean } = $props()

  const usual = $derived(Array.from({ length: 48 }, (_, k) => 30 * (k + Number(end))))
</script>

<NumberField
  {label}
  {usual}
  text={(minutes) => (minutes === 1440 ? 'Midnight' : clockText(minutes))}
  bind:value={() => clockMinutes(value), (minutes) => (value = clockOf(minutes))}
/>
