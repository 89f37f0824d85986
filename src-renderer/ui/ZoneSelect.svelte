<script lang="ts">
  import type { HTMLSelectAttributes } from 'svelte/elements'
  import { zoneChoices } from '../format/zones.ts'

  let { value = $bindable(), ...rest }: HTMLSelectAttributes & { value: string } = $props()
  const choices = $derived(zoneChoices(value))
</script>

<select {...rest} bind:value>
  {#each choices as { zone, label } (zone)}<option value={zone}>{label}</option>{/each}
</select>
