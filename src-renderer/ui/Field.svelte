<!-- @component A label, the control that it names, and a hint. -->
<script lang="ts">
  import type { Snippet } from 'svelte'

  interface Props {
    label: string
    hint?: string
    children: Snippet<[{ id: string; 'aria-describedby'?: string }]>
  }
  const { label, hint, children }: Props = $props()
  const id = $props.id()
</script>

<div class="stack">
  <label for={id} class="small">{label}</label>
  {@render children({ id, 'aria-describedby': hint && `${id}-hint` })}
  {#if hint}<p id="{id}-hint" class="muted small">{hint}</p>{/if}
</div>

<style>
  div {
    --gap: 4px;
  }

  label {
    font-weight: 600;
  }
</style>
