<script lang="ts">
  import { getApp } from '../app/state.svelte.ts'
  import Page from '../ui/Page.svelte'
  import { PAGES, type PageName } from './pages.ts'

  const { page }: { page: PageName } = $props()
  const app = getApp()
  const names = Object.keys(PAGES) as PageName[]
</script>

<Page title={PAGES[page].title}>
  <nav class="row" aria-label="Help">
    {#each names as name (name)}
      <button
        class:primary={name === page}
        aria-current={name === page ? 'page' : undefined}
        onclick={() => (app.route = { screen: 'help', page: name })}
      >
        {PAGES[name].title}
      </button>
    {/each}
  </nav>
  <!-- eslint-disable-next-line svelte/no-at-html-tags -- it is the project's own manual, fixed at the build -->
  <article class="card stack">{@html PAGES[page].html}</article>
</Page>

<style>
  article {
    user-select: text;
  }

  article :global {
    h2 {
      margin-top: 12px;
    }

    ol,
    ul {
      padding-left: 1.4em;
      list-style: revert;
    }

    table {
      border-collapse: collapse;
    }

    th,
    td {
      padding: 6px 12px 6px 0;
      border-top: 1px solid var(--line);
      text-align: left;
      vertical-align: top;
    }

    pre {
      padding: 10px 12px;
      border-radius: var(--radius);
      background: var(--paper);
      white-space: pre-wrap;
    }
  }
</style>
