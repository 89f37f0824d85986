<script lang="ts">
  import type { HTMLSelectAttributes } from 'svelte/elements'
  import { lengthText } from '../../shared/words/dates.ts'
  import NumberSelect from '../ui/NumberSelect.svelte'

  let { value = $bindable(), ...rest }: HTMLSelectAttributes & { value: number } = $props()
  const LENGTHS = [10, 15, 20, 25, 30, 45, 50, 60, 75, 90, 120, 150, 180, 240, 360, 480]
</script>

<NumberSelect {...rest} usual={LENGTHS} text={lengthText} bind:value />
