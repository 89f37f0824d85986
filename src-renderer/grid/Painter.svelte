<!-- @component The week grid with its tools. -->
<script lang="ts">
  import { onMount } from 'svelte'
  import type { Meeting } from '../../shared/plan.ts'
  import type { Answers } from '../answers/answers.svelte.ts'
  import { getApp } from '../app/state.svelte.ts'
  import { firstWeekday } from '../format/dates.ts'
  import { Redo2, Undo2 } from '../ui/icons.ts'
  import Menu from '../ui/Menu.svelte'
  import Brushes from './Brushes.svelte'
  import { layoutOf, weekOf, weekSpan } from './geometry.ts'
  import { BRUSHES, painted, type Brush } from './painting.ts'
  import { repeated } from './repeat.ts'
  import { looksOf, type Looks } from './shades.ts'
  import WeekBar from './WeekBar.svelte'
  import WeekGrid from './WeekGrid.svelte'

  const { answers, meetings, locked }: { answers: Answers; meetings: Meeting[]; locked: boolean } = $props()
  const app = getApp()

  let brush = $state.raw<Brush>(BRUSHES[3])
  let wanted = $state(0)
  const layout = $derived(layoutOf(meetings, answers.zone, firstWeekday()))
  const index = $derived(Math.min(wanted, layout.weeks.length - 1))
  const week = $derived(weekOf(layout, layout.weeks[index]))
  const looksFrom = (first: number, last: number): Looks =>
    looksOf(answers.preferences, answers.paint, answers.availability, [
      weekSpan(layout, layout.weeks[first])[0],
      weekSpan(layout, layout.weeks[last])[1],
    ])
  const looks = $derived(looksFrom(index, index))

  const turn = (weeks: number): void => void (wanted = Math.max(0, index + weeks))

  function repeat(): void {
    answers.repaint(
      repeated(answers.paint, layout, layout.weeks[index], looksFrom(0, layout.weeks.length - 1)),
    )
    app.say('Copied to every week.')
  }

  function step(way: 'undo' | 'redo'): void {
    if (!locked) answers.step(way)
  }

  function shortcut(event: KeyboardEvent): void {
    const key = event.key.toLowerCase()
    if (!(event.ctrlKey || event.metaKey) || !['z', 'y'].includes(key)) return
    event.preventDefault()
    step(key === 'y' || event.shiftKey ? 'redo' : 'undo')
  }

  onMount(() =>
    app.shell.subscribe((event) => {
      if (event.type === 'menu' && (event.action === 'undo' || event.action === 'redo')) step(event.action)
    }),
  )
</script>

<svelte:window onkeydown={shortcut} />

<section class="card stack" class:locked aria-label="Week grid">
  {#if !locked}
    <div class="row spread nowrap tools">
      <Brushes bind:brush />
      <div class="buttons">
        <button class="icon" aria-label="Undo" disabled={!answers.can('undo')} onclick={() => step('undo')}>
          <Undo2 />
        </button>
        <button class="icon" aria-label="Redo" disabled={!answers.can('redo')} onclick={() => step('redo')}>
          <Redo2 />
        </button>
        <Menu
          label="More ways to paint"
          items={[
            ...(layout.weeks.length > 1 ? [{ label: 'Copy this week to every week', run: repeat }] : []),
            { label: 'Erase all painting', run: () => answers.repaint([]) },
          ]}
        />
      </div>
    </div>
  {/if}
  <WeekBar
    {week}
    {index}
    {locked}
    weeks={layout.weeks.length}
    zone={answers.zone}
    onturn={turn}
    onzone={(zone) => answers.remember({ zone })}
  />
  <WeekGrid
    {week}
    {looks}
    {brush}
    {locked}
    onturn={turn}
    onpaint={(spans, { cost }) => answers.repaint(painted(answers.paint, spans, cost))}
  />
  <p id="grid-keys" class="muted small" hidden={locked}>
    Drag to paint. Or move with the arrow keys, hold Shift to select, and press 1 to 4 to paint or Delete to
    erase. Page Up and Page Down turn the week.
  </p>
</section>

<style>
  section {
    --gap: 6px;
    /* The brushes stay in view above a long day, and the days below them. */
    --tools: 52px;
    padding: 4px clamp(10px, 1.4vw, 18px) 14px;
  }

  .locked {
    --tools: 0px;
    padding-top: 12px;
  }

  .tools {
    position: sticky;
    top: var(--page-top);
    z-index: 3;
    min-height: var(--tools);
    background: var(--surface);
    border-bottom: 1px solid var(--line);
  }

  .buttons {
    display: flex;
  }

  p {
    margin-top: 6px;
  }
</style>
