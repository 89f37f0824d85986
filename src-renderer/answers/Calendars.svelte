<script lang="ts">
  import { pickCalendars } from '../app/files.ts'
  import { getApp } from '../app/state.svelte.ts'
  import { CalendarPlus, X } from '../ui/icons.ts'

  const app = getApp()
</script>

<section class="card row" aria-labelledby="calendars">
  <div class="about">
    <h2 id="calendars">Calendars</h2>
    {#if app.home.calendars.length === 0}
      <details class="small">
        <summary>Drop in an export. It stays private.</summary>
        <ul class="stack tight muted">
          <li><strong>Google:</strong> Settings, Import & export, Export</li>
          <li><strong>Apple:</strong> File, Export, Export…</li>
          <li><strong>Outlook:</strong> File, Save Calendar</li>
        </ul>
      </details>
    {/if}
  </div>
  <ul class="files row">
    {#each app.home.calendars as { id, name, kind } (id)}
      <li class="row nowrap small">
        <span class="grow">
          <bdi>{name}</bdi>
          {#if kind === 'copy'}
            <span class="muted" title="Add it again to bring it up to date">· a copy</span>
          {/if}
        </span>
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
  <button onclick={() => pickCalendars(app)}><CalendarPlus /> Add a calendar</button>
</section>

<style>
  section {
    gap: 12px;
  }

  .about {
    flex: 1 1 auto;
  }

  .files:empty {
    display: none;
  }

  .files li {
    gap: 0;
    padding-left: 10px;
    border-radius: var(--radius);
    background: var(--paper);
  }

  @media (max-width: 959px) {
    section {
      padding-block: 9px;
    }

    h2 {
      font-size: 1.15rem;
    }
  }

  @media (min-width: 960px) {
    .about,
    .files,
    .files li {
      width: 100%;
    }
  }
</style>
