<!-- @component A screen: its heading, a body that scrolls, and a bar for the next step that stays in view. -->
<script lang="ts">
  import type { Snippet } from 'svelte'

  interface Props {
    title: string
    width?: 'narrow' | 'medium' | 'wide'
    /** Names the part of the screen on show. Each starts at the top. */
    part?: string
    /** Beside the heading. */
    aside?: Snippet
    footer?: Snippet
    children: Snippet
  }
  const { title, width = 'medium', part, aside, footer, children }: Props = $props()

  let body: HTMLElement
  let heading: HTMLElement

  // The keyboard and screen readers start at the heading, unless the screen has put the focus somewhere.
  $effect(() => {
    void part
    body.scrollTop = 0
    if (!body.contains(document.activeElement)) heading.focus()
  })
</script>

<svelte:head><title>{title} · Tacit</title></svelte:head>

<main class={width}>
  <div class="body" bind:this={body}>
    <div class="column stack">
      <div class="row spread">
        <h1 tabindex="-1" bind:this={heading}><bdi>{title}</bdi></h1>
        {@render aside?.()}
      </div>
      {@render children()}
    </div>
  </div>
  {#if footer}<div class="footer"><div class="column row">{@render footer()}</div></div>{/if}
</main>

<style>
  main {
    --width: 780px;
    display: flex;
    flex: 1;
    flex-direction: column;
    min-height: 0;
  }

  .narrow {
    --width: 520px;
  }

  .wide {
    --width: 1160px;
  }

  .body {
    /* Where something that sticks to the top of the page has to sit. */
    --page-top: clamp(-36px, -3.2vh, -14px);
    position: relative;
    flex: 1;
    padding: calc(-1 * var(--page-top)) var(--gutter) 28px;
    overflow-y: auto;
    scroll-padding: 96px 0 24px;
  }

  .narrow .body {
    padding-top: 9vh;
  }

  .column {
    max-width: var(--width);
    margin: 0 auto;
  }

  .column.stack {
    gap: clamp(12px, 2.2vh, 18px);
  }

  .footer {
    padding: 10px var(--gutter);
    border-top: 1px solid var(--line);
    background: var(--surface);
  }

  .footer .row {
    justify-content: end;
  }

  .footer:not(:has(.row > *)) {
    display: none;
  }
</style>
