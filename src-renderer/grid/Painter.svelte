<!-- @component The week grid with its tools. -->
<script lang="ts">
  import { onMount } from 'svelte'
  import { firstWeekday } from '../../shared/words/dates.ts'
  import { attends, type ResolvedPlan } from '../../shared/plan/plan.ts'
  import type { Answers } from '../answers/answers.svelte.ts'
  import type { Interval } from '../../shared/time/time.ts'
  import { getApp } from '../app/state.svelte.ts'
  import { Redo2, Undo2 } from '../ui/icons.ts'
  import Menu from '../ui/Menu.svelte'
  import { smallScreen, touchScreen } from '../ui/screen.ts'
  import Brushes from './Brushes.svelte'
  import { layoutOf, weekOf } from './geometry.ts'
  import { BRUSHES, painted, type Brush } from './painting.ts'
  import { repeated } from './repeat.ts'
  import { looksOf, ownHoursOf } from './shades.ts'
  import WeekBar from './WeekBar.svelte'
  import WeekGrid from './WeekGrid.svelte'

  const { answers, plan, me }: { answers: Answers; plan: ResolvedPlan; me: string } = $props()
  const app = getApp()

  let brush = $state.raw<Brush>(BRUSHES[3])
  let wanted = $state(0)
  let showsAll = $state(false)
  const meetings = $derived(plan.meetings.filter((meeting) => attends(meeting, me)))
  const layout = $derived(layoutOf(meetings, answers.zone, firstWeekday()))
  const index = $derived(Math.min(wanted, layout.weeks.length - 1))
  const looks = $derived(looksOf(plan, answers.preferences, answers.paint, answers.availability))

  const isOwnHour = $derived(ownHoursOf(plan, answers.preferences, looks))
  const whole = $derived(weekOf(layout, layout.weeks[index]))
  const own = $derived(weekOf(layout, layout.weeks[index], isOwnHour))
  const hasOthers = $derived(own.rows.length < whole.rows.length || own.days.length < whole.days.length)
  const week = $derived(showsAll ? whole : own)

  const hint = $derived.by(() => {
    if (touchScreen.current)
      return `Tap the days and times ${brush.id === 'never' ? 'that you cannot make' : 'to mark'}.`
    return brush.id === 'never' ? 'Drag over the times that you cannot make.' : 'Drag to paint.'
  })

  const turn = (weeks: number): void => void (wanted = Math.max(0, index + weeks))

  function paint(spans: Interval[], { cost }: Brush): void {
    answers.repaint(painted(answers.paint, spans, cost, plan.repeat))
  }

  /** For those who would rather paint when they are free. */
  function empty(): void {
    paint(layout.spans, BRUSHES[3])
    brush = BRUSHES[0]
  }

  function repeat(): void {
    answers.repaint(repeated(answers.paint, layout, layout.weeks[index], looks, plan.repeat))
    app.say('Copied to every week.')
  }

  function shortcut(event: KeyboardEvent): void {
    const key = event.key.toLowerCase()
    if (!(event.ctrlKey || event.metaKey) || !['z', 'y'].includes(key)) return
    event.preventDefault()
    answers.step(key === 'y' || event.shiftKey ? 'redo' : 'undo')
  }

  onMount(() =>
    app.shell.subscribe((event) => {
      if (event.type === 'menu' && (event.action === 'undo' || event.action === 'redo'))
        answers.step(event.action)
    }),
  )
</script>

<svelte:window onkeydown={shortcut} />

<section class="card stack" aria-label="Week grid">
  <div class="row spread nowrap tools">
    <Brushes bind:brush />
    <div class="buttons">
      <button
        class="icon"
        aria-label="Undo"
        disabled={!answers.can('undo')}
        onclick={() => answers.step('undo')}
      >
        <Undo2 />
      </button>
      {#if !smallScreen.current}
        <button
          class="icon"
          aria-label="Redo"
          disabled={!answers.can('redo')}
          onclick={() => answers.step('redo')}
        >
          <Redo2 />
        </button>
      {/if}
      <Menu
        label="More ways to paint"
        items={[
          ...(layout.weeks.length > 1 ? [{ label: 'Copy this week to every week', run: repeat }] : []),
          { label: 'Start from an empty week', run: empty },
          { label: 'Erase all painting', run: () => answers.repaint([]) },
        ]}
      />
    </div>
  </div>
  <WeekBar
    {week}
    {index}
    weeks={layout.weeks.length}
    zone={answers.zone}
    onturn={turn}
    onzone={(zone) => answers.remember({ zone })}
  />
  <p class="muted small">
    {hint}
    {plan.repeat ? 'A time counts for every date of the series.' : ''}
    {#if answers.paint.length === 0 || touchScreen.current}
      Or <button class="link" onclick={empty}>start from an empty week</button>.
    {/if}
  </p>
  <WeekGrid {week} {looks} {brush} onturn={turn} onpaint={paint} />
  {#if hasOthers}
    <p class="small">
      <button class="link" onclick={() => (showsAll = !showsAll)}>
        {showsAll ? 'Hide' : 'Show'} the times outside your working hours
      </button>
    </p>
  {/if}
  <p id="grid-keys" class="muted small" hidden={touchScreen.current}>
    Move with the arrow keys, hold Shift to select, and press 1 to 4 to paint or Delete to erase. Page Up and
    Page Down turn the week.
  </p>
</section>

<style>
  section {
    --gap: 6px;
    /* The brushes stay in view above a long day, and the days below them. */
    --tools: 52px;
    padding: 4px clamp(10px, 1.4vw, 18px) 14px;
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

  #grid-keys {
    margin-top: 6px;
  }

  @media (max-width: 37.5em) {
    section {
      margin-inline: calc(-1 * var(--gutter));
      padding-inline: 8px;
      border-inline: 0;
      border-radius: 0;
    }
  }

  /* With so little height or width for the text, the brushes would leave no room for the times. */
  @media (max-height: 30em), (max-width: 19em) {
    section {
      --tools: 0px;
    }

    .tools {
      position: static;
      flex-wrap: wrap;
      padding-block: 4px;
    }
  }
</style>
