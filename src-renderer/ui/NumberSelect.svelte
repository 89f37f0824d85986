<!-- @component A choice among usual numbers. One from a file that is not among them is offered too. -->
<script lang="ts">
  import type { HTMLSelectAttributes } from 'svelte/elements'

  type Props = HTMLSelectAttributes & { value: number; usual: number[]; text: (value: number) => string }
  let { value = $bindable(), usual, text, ...rest }: Props = $props()
  const choices = $derived([...new Set([...usual, value])].sort((a, b) => a - b))
</script>

<select {...rest} bind:value>
  {#each choices as choice (choice)}<option value={choice}>{text(choice)}</option>{/each}
</select>
