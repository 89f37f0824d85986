<!-- @component One's calendars, each with its state and age. -->
<script lang="ts">
  import type { Snippet } from 'svelte'
  import type { CalendarView } from '../../shared/api/calendars.ts'
  import { ageText } from '../../shared/words/dates.ts'
  import { MINUTE } from '../../shared/time/time.ts'
  import { getApp } from '../app/state.svelte.ts'
  import { CalendarPlus, RefreshCw, X } from '../ui/icons.ts'
  import AddCalendar from './AddCalendar.svelte'

  interface Props {
    /** Beside the grid, whose screen gives the cause of each problem already. */
    brief?: boolean
    /** Called once the user has had them read again. */
    onread?: () => void
    children?: Snippet
  }
  const { brief = false, onread, children }: Props = $props()
  const app = getApp()
  const calendars = $derived(app.home.calendars)
  let adding = $state(false)
  let reading = $state(false)

  function stateOf({ kind, name, host, readAt, problem }: CalendarView): string {
    if (kind === 'file') return 'A file, read afresh for each plan'
    if (kind === 'copy') return 'A copy. Add it again when it changes'
    const age =
      readAt === undefined
        ? 'Never read'
        : `${problem ? 'Last read' : 'Read'} ${app.now - readAt < MINUTE ? 'just now' : `${ageText(app.now - readAt)} ago`}`
    return host && host !== name && !brief ? `${age} · ${host}` : age
  }

  async function refresh(): Promise<void> {
    reading = true
    await app.send('refreshCalendars', {})
    reading = false
    onread?.()
  }
</script>

<section class="card stack" class:brief aria-labelledby="calendars">
  <div>
    <h2 id="calendars">Calendars</h2>
    {#if calendars.length === 0}<p class="muted small">
        Add yours, and its busy times fill in the week.
      </p>{/if}
  </div>
  {#if calendars.length > 0}
    <ul class="stack tight">
      {#each calendars as calendar (calendar.id)}
        {@const { id, name, problem } = calendar}
        <li class="row nowrap small">
          <div class="grow">
            <strong><bdi>{name}</bdi></strong>
            <p class="muted">{stateOf(calendar)}</p>
            {#if problem}<p class="warning">{brief ? 'It cannot be read just now.' : problem}</p>{/if}
          </div>
          <button
            class="icon"
            aria-label="Remove {name}"
            onclick={() => app.send('removeCalendar', { calendar: id })}
          >
            <X />
          </button>
        </li>
      {/each}
    </ul>
  {/if}
  <div class="row spread actions">
    <button onclick={() => (adding = true)}><CalendarPlus /> Add a calendar</button>
    {#if calendars.some(({ host }) => host)}
      <button
        class="icon"
        aria-label="Read the calendars again"
        title="Read again"
        aria-busy={reading}
        onclick={refresh}
      >
        <RefreshCw />
      </button>
    {/if}
  </div>
  {@render children?.()}
</section>
{#if adding}<AddCalendar onclose={() => (adding = false)} />{/if}

<style>
  section {
    --gap: 12px;
  }

  li {
    gap: 0;
    padding: 6px 0 6px 10px;
    border-radius: var(--radius);
    background: var(--paper);
  }

  /* Above the grid, it should take little room from it. */
  @media (min-width: 37.51em) and (max-width: 959px) {
    .brief {
      grid-template-columns: minmax(0, 1fr) auto;
      align-items: center;
      gap: 6px 12px;
      padding-block: 9px;
    }

    .brief .actions {
      grid-area: 1 / 2;
    }

    .brief ul {
      grid-column: 1 / -1;
    }
  }
</style>
