<script lang="ts">
  import type { HTMLSelectAttributes } from 'svelte/elements'

  type Props = HTMLSelectAttributes & { value: string; meetings: { id: string; title: string }[] }
  let { value = $bindable(), meetings, ...rest }: Props = $props()
</script>

<select {...rest} bind:value>
  {#each meetings as { id, title } (id)}<option value={id}>{title}</option>{/each}
</select>
