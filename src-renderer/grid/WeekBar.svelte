<!-- @component Which week is on show, and in which zone. -->
<script lang="ts">
  import { datesText } from '../../shared/words/dates.ts'
  import { formatOffset } from '../../shared/time/time.ts'
  import { ChevronLeft, ChevronRight, Globe } from '../ui/icons.ts'
  import ZoneSelect from '../ui/ZoneSelect.svelte'
  import type { Week } from './geometry.ts'

  interface Props {
    week: Week
    index: number
    weeks: number
    zone: string
    onturn: (weeks: number) => void
    onzone: (zone: string) => void
  }
  const { week, index, weeks, zone, onturn, onzone }: Props = $props()

  const offsets = $derived.by(() => {
    const starts = week.cells.flat().flatMap((span) => span?.[0] ?? [])
    return [...new Set([Math.min(...starts), Math.max(...starts)].map((start) => formatOffset(start, zone)))]
  })
</script>

<div class="row spread">
  <div class="row nowrap weeks">
    <p aria-live="polite">
      <strong>{datesText(week.days[0], week.days[week.days.length - 1])}</strong>
      {#if weeks > 1}<span class="muted small">Week {index + 1} of {weeks}</span>{/if}
    </p>
    {#if weeks > 1}
      <button class="icon" aria-label="Previous week" disabled={index === 0} onclick={() => onturn(-1)}>
        <ChevronLeft />
      </button>
      <button class="icon" aria-label="Next week" disabled={index === weeks - 1} onclick={() => onturn(1)}>
        <ChevronRight />
      </button>
    {/if}
  </div>
  <div class="zone row nowrap small muted">
    <Globe />
    <span>{offsets.join(' → ')}</span>
    <ZoneSelect aria-label="Your time zone" bind:value={() => zone, onzone} />
  </div>
</div>

<style>
  .weeks {
    gap: 4px;
  }

  .weeks .icon {
    min-height: 30px;
    border-color: var(--line);
  }

  .weeks .icon:enabled {
    background: var(--accent-wash);
    color: var(--accent);
  }

  strong,
  p {
    margin-right: 6px;
  }

  .zone {
    gap: 5px;
    white-space: nowrap;
  }

  @media (max-width: 37.5em) {
    .weeks {
      flex: 1 1 auto;
    }

    .weeks p {
      flex: 1;
    }

    .zone.zone {
      flex: 1 1 14em;
      min-width: 0;
    }

    .zone.zone :global(select) {
      flex: 1;
    }
  }

  .zone :global(select) {
    width: clamp(148px, 20vw, 190px);
    min-height: 30px;
    padding-block: 2px;
    border-color: var(--line);
    color: var(--ink);
  }
</style>
