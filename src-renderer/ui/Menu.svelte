<!-- @component A button that opens a short list of rarer actions. -->
<script lang="ts" module>
  export interface MenuItem {
    label: string
    run: () => unknown
    danger?: boolean
  }
</script>

<script lang="ts">
  import { ChevronDown, Ellipsis } from './icons.ts'

  /** With `worded`, the button shows its label. */
  const { label, items, worded = false }: { label: string; items: MenuItem[]; worded?: boolean } = $props()
  let open = $state(false)
  let button: HTMLButtonElement

  function close(): void {
    open = false
    button.focus()
  }

  function leave({ target }: Event): void {
    if (open && !button.parentElement?.contains(target as Node)) open = false
  }
</script>

<svelte:window
  onpointerdown={leave}
  onfocusin={leave}
  onkeydown={({ key }) => open && key === 'Escape' && close()}
/>

<div>
  <button
    class:icon={!worded}
    aria-label={worded ? undefined : label}
    aria-expanded={open}
    bind:this={button}
    onclick={() => (open = !open)}
  >
    {#if worded}{label} <ChevronDown />{:else}<Ellipsis />{/if}
  </button>
  {#if open}
    <ul class:worded {@attach (list) => list.scrollIntoView({ block: 'nearest' })}>
      {#each items as { label, run, danger } (label)}
        <li>
          <button
            class:danger
            onclick={() => {
              close()
              run()
            }}
          >
            {label}
          </button>
        </li>
      {/each}
    </ul>
  {/if}
</div>

<style>
  div {
    position: relative;
    display: flex;
  }

  ul {
    position: absolute;
    top: 100%;
    right: 0;
    z-index: 4;
    width: max-content;
    max-width: 85vw;
    padding: 5px;
    border: 1px solid var(--line);
    border-radius: 12px;
    background: var(--surface);
    box-shadow: var(--shadow);
  }

  .worded {
    right: auto;
    left: 0;
  }

  li button {
    justify-content: start;
    width: 100%;
    border: 0;
    font-weight: 400;
    text-align: start;
  }
</style>
