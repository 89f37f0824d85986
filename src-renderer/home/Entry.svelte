<!-- @component A line of the home screen that opens something. -->
<script lang="ts">
  import type { Snippet } from 'svelte'
  import { ChevronRight } from '../ui/icons.ts'

  interface Props {
    title: string
    text: string
    onclick: () => void
    children: Snippet
  }
  const { title, text, onclick, children }: Props = $props()
</script>

<button class="card" {onclick}>
  <span class="grow">
    <bdi class="title">{title}</bdi>
    <span class="muted small">{text}</span>
  </span>
  {@render children()}
  <ChevronRight class="muted" />
</button>

<style>
  button {
    gap: 12px;
    width: 100%;
    padding: 14px 14px 14px 20px;
    font-weight: 400;
    text-align: start;
    white-space: normal;
  }

  .grow {
    display: grid;
    justify-items: start;
  }

  .title {
    font: 500 1.2rem/1.3 var(--serif);
  }
</style>
