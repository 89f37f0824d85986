<!-- @component A screen: its heading, a body that scrolls, and a bar for the next step that stays in view. -->
<script lang="ts">
  import type { Snippet } from 'svelte'

  interface Props {
    title: string
    width?: 'narrow' | 'medium' | 'wide'
    /** Names the part of the screen on show. Each starts at the top. */
    part?: string
    /** Under the heading. */
    subtitle?: string
    /** The bar is a tall one, so in a low window it scrolls with the body. */
    tall?: boolean
    /** Beside the heading. */
    aside?: Snippet
    footer?: Snippet
    children: Snippet
  }
  const { title, width = 'medium', part, subtitle, tall = false, aside, footer, children }: Props = $props()

  let main: HTMLElement
  let body: HTMLElement
  let heading: HTMLElement

  // The keyboard and screen readers start at the heading, unless the screen has put the focus somewhere.
  $effect(() => {
    void part
    main.scrollTop = body.scrollTop = 0
    const active = document.activeElement
    if (active?.matches('input, textarea') && body.contains(active))
      active.scrollIntoView({ block: 'center' })
    else heading.focus()
  })
</script>

<svelte:head><title>{title} · Tacit</title></svelte:head>

<main class={width} class:tall bind:this={main}>
  <div class="body" bind:this={body}>
    <div class="column stack">
      <div class="top">
        <h1 tabindex="-1" bind:this={heading}><bdi>{title}</bdi></h1>
        {#if subtitle}<p class="subtitle muted">{subtitle}</p>{/if}
        {#if aside}<div class="aside">{@render aside()}</div>{/if}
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

  .top {
    display: grid;
    grid-template-columns: minmax(0, 1fr) auto;
    align-items: center;
  }

  .subtitle {
    grid-column: 1;
  }

  .aside {
    grid-area: 1 / 2 / span 2;
    margin-left: 8px;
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

  @media (max-width: 37.5em), (max-height: 30em) {
    .body,
    .narrow .body {
      --page-top: -10px;
      padding-top: 10px;
    }

    .subtitle {
      grid-column: 1 / -1;
      font-size: 0.8438rem;
    }

    .aside {
      grid-row: 1;
    }

    .footer {
      padding-block: 6px;
    }
  }

  /* On a small screen the bar is short, unless the text is very large. */
  @media (min-width: 37.51em) and (min-height: 30.01em) and (max-height: 659px), (max-width: 19em) {
    .tall {
      overflow-y: auto;
      scroll-padding: 96px 0 24px;
    }

    .tall .body {
      --page-top: 0px;
      flex: 1 0 auto;
      padding-top: 18px;
      overflow-y: visible;
    }
  }
</style>
