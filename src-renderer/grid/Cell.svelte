<script lang="ts">
  import type { Brush } from './painting.ts'
  import type { Position } from './selection.ts'
  import { SHADES, type Look } from './shades.ts'

  interface Props extends Position {
    /** Absent where no meeting can be. */
    look?: Look
    when: string
    /** The first of a run of one shade, which carries the run's label. */
    first: boolean
    last: boolean
    onHour: boolean
    current: boolean
    selected: boolean
    /** The brush that is being dragged over it. */
    preview?: Brush['id']
  }
  const { row, column, look, when, first, last, onHour, current, selected, preview }: Props = $props()
  const text = $derived(look ? SHADES[look.shade] : 'Not in the plan')
  const about = $derived(look?.title ? `, ${look.title}` : '')
</script>

<td
  role="gridcell"
  tabindex={current ? 0 : -1}
  aria-label="{when}: {text}{about}{look?.overridden ? ', though your calendar is busy' : ''}"
  title={look?.title}
  aria-selected={selected}
  data-row={row}
  data-column={column}
  data-shade={preview ?? look?.shade}
  class:first
  class:last
  class:hour={onHour}
  class:overridden={look?.overridden}
>
  {look && first && !preview ? (look.title ?? text) : ''}
</td>

<style>
  td {
    height: clamp(21px, 3vh, 28px);
    padding: 0 7px;
    overflow: hidden;
    font-size: 0.75rem;
    font-weight: 500;
    text-overflow: ellipsis;
    white-space: nowrap;
    outline: 0 solid var(--ink);
    outline-offset: -2px;
    touch-action: manipulation;
  }

  @media (pointer: coarse) {
    td {
      height: 2rem;
    }
  }

  @media (max-width: 37.5em) {
    td {
      padding: 0 3px;
      font-size: 0.6875rem;
    }
  }

  .hour[data-shade] {
    box-shadow: inset 0 1px var(--hour-line);
  }

  td.first[data-shade] {
    border-top-left-radius: 6px;
    border-top-right-radius: 6px;
    box-shadow: inset 0 2px var(--surface);
  }

  .last {
    border-bottom-right-radius: 6px;
    border-bottom-left-radius: 6px;
  }

  td.overridden[data-shade] {
    box-shadow: inset 4px 0 var(--danger);
  }

  @media (hover: hover) {
    td[data-shade]:hover {
      filter: brightness(0.95);
    }
  }

  td[aria-selected='true'] {
    outline: 1px dashed var(--ink);
  }

  td:focus-visible {
    outline: 2px solid var(--ink);
  }
</style>
