<script lang="ts">
  import type { Snippet } from 'svelte'
  import Callout from '../ui/Callout.svelte'
  import type { Answers } from './answers.svelte.ts'

  const { answers, children }: { answers: Answers; children?: Snippet } = $props()
</script>

{#if answers.unreadable}
  <Callout tone="danger">
    <strong>Your calendars could not be read</strong>
    <p>{answers.unreadable}</p>
    <div><button onclick={() => answers.read()}>Try again</button></div>
  </Callout>
{:else if answers.availability.warnings.length > 0}
  <Callout>
    <strong>Parts of your calendars could not be read exactly</strong>
    <ul class="small">
      {#each answers.availability.warnings as warning, index (index)}<li>{warning}</li>{/each}
    </ul>
    {@render children?.()}
  </Callout>
{/if}

<style>
  ul {
    padding-left: 1.2em;
    list-style: disc;
  }
</style>
