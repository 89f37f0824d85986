<!-- @component One entry of a list that the user edits. -->
<script lang="ts">
  import type { Snippet } from 'svelte'
  import { X } from './icons.ts'

  interface Props {
    label: string
    /** Absent where the entry has to stay. */
    onremove?: () => void
    children: Snippet
  }
  const { label, onremove, children }: Props = $props()

  /** The button goes with its entry, so the keyboard carries on from the section's last one. */
  function remove({ currentTarget }: { currentTarget: HTMLElement }): void {
    ;[...(currentTarget.closest('section')?.querySelectorAll('button') ?? [])].at(-1)?.focus()
    onremove?.()
  }
</script>

<div class="row nowrap" role="group" aria-label={label}>
  {@render children()}
  <button type="button" class="icon" class:kept={!onremove} aria-label="Remove {label}" onclick={remove}>
    <X />
  </button>
</div>

<style>
  div {
    align-items: start;
  }

  .kept {
    visibility: hidden;
  }
</style>
