<script lang="ts">
  import { lengthText } from '../../shared/words/dates.ts'
  import type { Rule } from '../../shared/plan/plan.ts'
  import MeetingSelect from '../ui/MeetingSelect.svelte'
  import NumberSelect from '../ui/NumberSelect.svelte'

  let { rule = $bindable(), meetings }: { rule: Rule; meetings: { id: string; title: string }[] } = $props()
  const unused = $derived(meetings.find(({ id }) => !rule.meetings.includes(id)))

  /** Choosing a meeting that the rule already names swaps the two. */
  function choose(position: number, id: string): void {
    const replaced = rule.meetings[position]
    rule.meetings = rule.meetings.map((each, k) => (k === position ? id : each === id ? replaced : each))
  }

  function setKind(kind: Rule['kind']): void {
    rule.kind = kind
    if (kind === 'before') rule.meetings = rule.meetings.slice(0, 2)
  }
</script>

<div class="sentence">
  {#each rule.meetings as id, position (position)}
    {#if position === 1}
      <select aria-label="Kind of rule" bind:value={() => rule.kind, setKind}>
        <option value="before">comes before</option>
        <option value="apart">stays apart from</option>
      </select>
    {:else if position > 1}and{/if}
    <MeetingSelect
      aria-label="Meeting {position + 1} of the rule"
      {meetings}
      bind:value={() => id, (next) => choose(position, next)}
    />
  {/each}
  {#if rule.kind === 'apart' && unused}
    <button type="button" class="quiet" onclick={() => rule.meetings.push(unused.id)}>and another</button>
  {/if}
  <NumberSelect
    aria-label="Gap"
    usual={[0, 15, 30, 60, 120, 240, 720, 1440, 2880, 10_080]}
    text={(minutes) => (minutes === 0 ? 'with any gap' : `by ${lengthText(minutes)} or more`)}
    bind:value={rule.gap}
  />
</div>
