<script lang="ts">
  import { lengthText } from '../../shared/words/dates.ts'
  import NumberField from '../ui/NumberField.svelte'

  const { buffer = 0, onchange }: { buffer?: number; onchange: (buffer: number) => void } = $props()
</script>

<NumberField
  label="Keep free around events"
  usual={[0, 5, 10, 15, 30, 60]}
  text={(minutes) => (minutes === 0 ? 'Nothing' : lengthText(minutes))}
  bind:value={() => buffer, onchange}
/>
