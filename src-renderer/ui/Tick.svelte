<script lang="ts">
  let { label, hint, checked = $bindable() }: { label: string; hint?: string; checked: boolean } = $props()
  const id = $props.id()
</script>

<div>
  <input {id} type="checkbox" aria-describedby={hint && `${id}-hint`} bind:checked />
  <label for={id}>{label}</label>
  {#if hint}<p id="{id}-hint" class="muted small">{hint}</p>{/if}
</div>

<style>
  div {
    display: grid;
    grid-template-columns: auto 1fr;
    column-gap: 10px;
  }

  p {
    grid-column: 2;
  }
</style>
