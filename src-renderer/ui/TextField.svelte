<script lang="ts">
  import type { HTMLInputAttributes } from 'svelte/elements'
  import { LIMITS } from '../../shared/limits.ts'
  import Field from './Field.svelte'

  type Props = HTMLInputAttributes & { label: string; hint?: string; value: string }
  let { label, hint, value = $bindable(), ...rest }: Props = $props()
</script>

<Field {label} {hint}>
  {#snippet children(named)}
    <input maxlength={LIMITS.text} autocomplete="off" {...named} {...rest} bind:value />
  {/snippet}
</Field>
