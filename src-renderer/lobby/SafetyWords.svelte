<script lang="ts">
  import Section from '../ui/Section.svelte'

  const { words }: { words: string[] } = $props()
</script>

<Section
  heading="Safety words"
  note="Compare them on a call or in a chat. The same words mean the same plan and the same people."
>
  <ol>
    {#each words as word, index (index)}<li class="tone-good">{word}</li>{/each}
  </ol>
</Section>

<style>
  ol {
    display: grid;
    grid-template-columns: repeat(4, 1fr);
    gap: 4px;
  }

  li {
    padding: 6px 0 2px;
    text-align: center;
    border-radius: var(--radius);
    font: 500 1.15rem/1.3 var(--serif);
  }
</style>
