<script lang="ts">
  import { Plus } from '../ui/icons.ts'
  import Removable from '../ui/Removable.svelte'
  import Section from '../ui/Section.svelte'
  import type { Draft } from './draft.ts'
  import RuleSentence from './RuleSentence.svelte'
  import { shaped } from './templates.ts'

  let { draft = $bindable() }: { draft: Draft } = $props()
  const { meetings } = $derived(shaped(draft))

  function add(): void {
    draft.rules.push({ kind: 'before', meetings: [meetings[0].id, meetings[1].id], gap: 0 })
  }
</script>

<Section heading="Rules" note="What every schedule has to meet.">
  {#if draft.rules.length > 0}
    <div class="ruled">
      {#each draft.rules as rule, index (rule)}
        <Removable label="Rule {index + 1}" onremove={() => draft.rules.splice(index, 1)}>
          <RuleSentence bind:rule={draft.rules[index]} {meetings} />
        </Removable>
      {/each}
    </div>
  {/if}
  <div><button type="button" disabled={meetings.length < 2} onclick={add}><Plus /> Add a rule</button></div>
</Section>
