<script lang="ts">
  import { lengthText } from '../../shared/words/dates.ts'
  import { attends, type ResolvedPlan } from '../../shared/plan/plan.ts'
  import type { Pair } from '../../shared/answers/preferences.ts'
  import MeetingSelect from '../ui/MeetingSelect.svelte'
  import NumberSelect from '../ui/NumberSelect.svelte'
  import { hasGap, reworded, weightsWith, WISHES } from './wishes.ts'

  interface Props {
    plan: ResolvedPlan
    me: string
    pair: Pair
    onchange: (pair: Pair) => void
  }
  const { plan, me, pair, onchange }: Props = $props()
  const [own, other] = $derived(pair.meetings)
  const change = (part: Partial<Pair>): void => onchange(reworded(pair, part))
  const gapText = (minutes: number): string =>
    `${pair.avoid === 'near' ? 'at least' : 'under'} ${lengthText(minutes)} apart`
</script>

<div class="sentence">
  I’d like
  <MeetingSelect
    aria-label="Your meeting"
    meetings={plan.meetings.filter((meeting) => attends(meeting, me))}
    bind:value={() => own, (id) => change({ meetings: [id, other] })}
  />
  <select aria-label="How it should fall" bind:value={() => pair.avoid, (avoid) => change({ avoid })}>
    {#each Object.entries(WISHES) as [avoid, text] (avoid)}<option value={avoid}>{text}</option>{/each}
  </select>
  <MeetingSelect
    aria-label="The other meeting"
    meetings={plan.meetings.filter(({ id }) => id !== own)}
    bind:value={() => other, (id) => change({ meetings: [own, id] })}
  />
  {#if hasGap(pair)}
    <NumberSelect
      aria-label="Gap"
      usual={[15, 30, 60, 120, 240]}
      text={gapText}
      bind:value={() => pair.within, (within) => change({ within })}
    />
  {/if}
  <span class="row nowrap">
    and this
    <select aria-label="Weight" bind:value={() => pair.cost, (cost) => change({ cost })}>
      {#each weightsWith(pair.cost) as { cost, text } (cost)}<option value={cost}>{text}</option>{/each}
    </select>
  </span>
</div>
