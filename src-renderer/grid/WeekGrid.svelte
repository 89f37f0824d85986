<!-- @component One week as a table that takes strokes from the mouse and the keyboard, and taps from a finger. -->
<script lang="ts">
  import { tick } from 'svelte'
  import { clockText, count, longDateText } from '../../shared/words/dates.ts'
  import type { Interval } from '../../shared/time/time.ts'
  import { touchScreen } from '../ui/screen.ts'
  import Cell from './Cell.svelte'
  import DayHeading from './DayHeading.svelte'
  import { halvesOf, type Rows, type Week } from './geometry.ts'
  import HalfDays from './HalfDays.svelte'
  import { BRUSHES, ERASER, type Brush } from './painting.ts'
  import RowHeading from './RowHeading.svelte'
  import { between, clamped, moved, type Position } from './selection.ts'
  import { takes, type Look, type Looks } from './shades.ts'

  interface Props {
    week: Week
    looks: Looks
    brush: Brush
    onpaint: (spans: Interval[], brush: Brush) => void
    onturn: (weeks: number) => void
  }
  const { week, looks, brush, onpaint, onturn }: Props = $props()

  const cells = $derived(week.cells.map((line) => line.map((span) => span && looks(span))))
  const last = $derived({ row: week.rows.length - 1, column: week.days.length - 1 })
  const days = $derived(week.days.map(longDateText))
  const halves = $derived(touchScreen.current ? halvesOf(week) : [])

  let table: HTMLElement
  let wanted = $state.raw<Position>({ row: 0, column: 0 })
  const cursor = $derived(clamped(wanted, last))
  let anchor = $state.raw<Position>()
  let dragging = $state(false)
  let isMouseStroke = false
  let said = $state('')
  const began = $derived(cells[(anchor ?? cursor).row]?.[(anchor ?? cursor).column])

  const alike = (one?: Look, other?: Look): boolean =>
    one?.shade === other?.shade && one?.title === other?.title

  const reached = (from: Position, to: Position, using: Brush, start?: Look): Look[] =>
    cells.flatMap((line, row) =>
      line.flatMap((look, column) =>
        look && between({ row, column }, from, to) && takes(look, using.cost, start) ? look : [],
      ),
    )

  function paint(from: Position, to: Position, using: Brush, start?: Look): void {
    const spans = reached(from, to, using, start).map(({ span }) => span)
    anchor = undefined
    said = `${using.label}: ${count(spans.length, 'time')}`
    onpaint(spans, using)
  }

  /** A second tap takes the first one back. */
  function toggle(from: Position, to: Position, start?: Look): void {
    const looks = reached(from, to, brush, start)
    const isPainted = looks.length > 0 && looks.every((look) => look.paint === brush.cost)
    paint(from, to, isPainted ? ERASER : brush, start)
  }

  const toggleRows = (column: number, [first, last]: Rows): void =>
    toggle({ row: first, column }, { row: last, column })

  /** A finger that scrolls makes no click, and so paints nothing. A screen reader's double tap comes here too. */
  function tap(event: MouseEvent): void {
    const position = positionOf(event)
    if (position && !isMouseStroke)
      toggle((wanted = position), position, cells[position.row][position.column])
    isMouseStroke = false
  }

  function positionOf({ target }: Event): Position | undefined {
    const { row, column } = (target as HTMLElement).closest('td')?.dataset ?? {}
    return row ? { row: Number(row), column: Number(column) } : undefined
  }

  function press(event: PointerEvent): void {
    const position = positionOf(event)
    isMouseStroke = event.pointerType === 'mouse'
    if (!position || event.button !== 0 || !isMouseStroke) return
    anchor = event.shiftKey ? cursor : position
    wanted = position
    dragging = true
  }

  function release({ type }: Event): void {
    if (dragging && anchor && type === 'pointerup') paint(anchor, cursor, brush, began)
    if (dragging) anchor = undefined
    dragging = false
  }

  async function key(event: KeyboardEvent): Promise<void> {
    if (!positionOf(event) || event.altKey) return
    const { key, shiftKey } = event
    const position = moved(cursor, key, last)
    const using = [' ', 'Enter'].includes(key)
      ? brush
      : ['Delete', 'Backspace'].includes(key)
        ? ERASER
        : BRUSHES[Number(key) - 1]
    if (event.ctrlKey || event.metaKey) {
      if (key.toLowerCase() !== 'a') return
      anchor = { row: 0, column: 0 }
      wanted = last
    } else if (position) {
      anchor = shiftKey ? (anchor ?? cursor) : undefined
      wanted = position
    } else if (using) paint(anchor ?? cursor, cursor, using, began)
    else if (['PageUp', 'PageDown', 'Escape'].includes(key)) {
      anchor = undefined
      if (key !== 'Escape') onturn(key === 'PageUp' ? -1 : 1)
    } else return
    event.preventDefault()
    await tick()
    table.querySelector<HTMLElement>('td[tabindex="0"]')?.focus()
  }
</script>

<svelte:window onpointerup={release} onpointercancel={release} />

<table
  role="grid"
  aria-label="Your times"
  aria-describedby="grid-keys"
  aria-multiselectable="true"
  bind:this={table}
  onpointerdown={press}
  onclick={tap}
  onpointerover={(event) => dragging && (wanted = positionOf(event) ?? wanted)}
  onkeydown={key}
>
  <thead>
    <tr>
      <th scope="col" class="corner"><span class="unseen">Time</span></th>
      {#each week.days as day, column (day)}
        <DayHeading {day} onclick={() => toggleRows(column, [0, last.row])} />
      {/each}
    </tr>
  </thead>
  <tbody>
    {#each week.rows as heading, row (row)}
      {@const clock = clockText(heading.minute) + (heading.repeated ? ' again' : '')}
      {@const half = halves.find(({ rows }) => rows[0] === row)}
      {#if half}
        <HalfDays name={half.name} {days} onclick={(column) => toggleRows(column, half.rows)} />
      {:else if heading.afterGap}
        <tr class="gap" aria-hidden="true"></tr>
      {/if}
      <tr>
        <RowHeading {clock} shown={heading.minute % 60 === 0 || heading.afterGap || row === 0} />
        {#each cells[row] as look, column (column)}
          {@const selected = !!anchor && between({ row, column }, anchor, cursor)}
          <Cell
            {row}
            {column}
            {look}
            {selected}
            when="{days[column]}, {clock}"
            first={!!half || heading.afterGap || !alike(cells[row - 1]?.[column], look)}
            last={week.rows[row + 1]?.afterGap || !alike(cells[row + 1]?.[column], look)}
            onHour={heading.minute % 60 === 0}
            current={cursor.row === row && cursor.column === column}
            preview={dragging && selected && look && takes(look, brush.cost, began) ? brush.id : undefined}
          />
        {/each}
      </tr>
    {/each}
  </tbody>
</table>
<p class="unseen" role="status">{said}</p>

<style>
  table {
    width: 100%;
    border-spacing: 3px 0;
    table-layout: fixed;
    cursor: crosshair;
    user-select: none;
  }

  thead {
    position: sticky;
    top: calc(var(--page-top) + var(--tools));
    z-index: 2;
    background: var(--surface);
  }

  .corner {
    width: 62px;
  }

  @media (max-width: 37.5em) {
    table {
      border-spacing: 2px 0;
    }

    .corner {
      width: 3.3rem;
    }
  }

  .gap {
    height: 16px;
  }
</style>
