<script lang="ts">
  import { onMount } from 'svelte'
  import type { HTMLSelectAttributes } from 'svelte/elements'
  import { zoneChoice, zoneChoices } from '../../shared/words/zones.ts'

  let { value = $bindable(), ...rest }: HTMLSelectAttributes & { value: string } = $props()

  // Four hundred options would hold up the first sight of the screen on a slow phone.
  let isDrawn = $state(false)
  onMount(() => void requestAnimationFrame(() => setTimeout(() => (isDrawn = true))))
  const choices = $derived(isDrawn ? zoneChoices(value) : [zoneChoice(value)])
</script>

<select {...rest} bind:value onfocus={() => (isDrawn = true)}>
  {#each choices as { zone, label } (zone)}<option value={zone}>{label}</option>{/each}
</select>
