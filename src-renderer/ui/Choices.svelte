<!-- @component One choice among a few, each a card with a line of explanation. -->
<script lang="ts" generics="T extends string">
  import type { Snippet } from 'svelte'

  interface Props {
    legend: string
    options: { value: T; label: string; text?: string }[]
    value: T | undefined
    picture?: Snippet<[T]>
  }
  let { legend, options, value = $bindable(), picture }: Props = $props()
  const name = $props.id()
</script>

<fieldset class="fields">
  <legend class="unseen">{legend}</legend>
  {#each options as option (option.value)}
    <label class="option">
      <input type="radio" {name} value={option.value} bind:group={value} />
      {@render picture?.(option.value)}
      <strong><bdi>{option.label}</bdi></strong>
      {#if option.text}<span class="muted small">{option.text}</span>{/if}
    </label>
  {/each}
</fieldset>

<style>
  fieldset {
    align-items: stretch;
  }

  label {
    display: grid;
    align-content: start;
    gap: 2px;
    padding: 12px 14px;
    border-radius: 12px;
  }
</style>
