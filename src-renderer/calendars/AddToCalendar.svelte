<!-- @component Takes the agreed times into one's calendar: straight into a CalDAV one, or else as a file. -->
<script lang="ts">
  import type { CalendarView } from '../../shared/api/calendars.ts'
  import type { PlanView } from '../../shared/api/views.ts'
  import { getApp } from '../app/state.svelte.ts'
  import Callout from '../ui/Callout.svelte'
  import { CalendarPlus, Check, Mail } from '../ui/icons.ts'
  import Menu, { type MenuItem } from '../ui/Menu.svelte'
  import { Task } from '../ui/task.svelte.ts'

  interface Props {
    view: PlanView
    /** Further ways, offered in the menu. */
    pages: MenuItem[]
    /** Says that the times come by mail. Then no way is put forward, since each could add them twice. */
    mailed?: string
  }
  const { view, pages, mailed }: Props = $props()
  const app = getApp()
  const task = new Task()
  const writable = $derived(app.home.calendars.filter(({ writable }) => writable))
  const entries = $derived(
    app.home.calendars.flatMap((calendar) =>
      (calendar.written ?? []).filter(({ id }) => id === view.id).map((entry) => ({ ...entry, calendar })),
    ),
  )
  const unwritten = $derived(writable.filter(({ id }) => !entries.some(({ calendar }) => calendar.id === id)))
  /** With none written yet, the one that an earlier plan went into. */
  const usual = $derived(
    entries.length === 0 && !mailed
      ? (unwritten.find(({ written }) => written?.length) ?? unwritten[0])
      : undefined,
  )

  const change = (command: 'writeToCalendar' | 'removeFromCalendar', { id }: CalendarView): Promise<void> =>
    task.run(() => app.api.call(command, { id: view.id, calendar: id }))

  async function offerFile(open: boolean): Promise<void> {
    const { name, text } = await app.api.call('exportCalendar', { id: view.id })
    // Where no program opens it, saving it is the way.
    const opened =
      open &&
      (await app.shell.openCalendarFile(name, text).then(
        () => true,
        () => false,
      ))
    if (!opened && (await app.shell.saveFile(name, text))) app.say(`Open ${name} to add it to your calendar.`)
  }

  const items = $derived([
    ...unwritten
      .filter((calendar) => calendar !== usual)
      .map((calendar) => ({
        label: `Add to ${calendar.name}`,
        run: () => change('writeToCalendar', calendar),
      })),
    ...pages,
    { label: 'Save as a file', run: () => task.run(() => offerFile(false)) },
  ])
</script>

<div class="stack tight">
  {#if mailed}<p class="fact"><Mail /> <span>{mailed}</span></p>{/if}
  {#each entries as { calendar, current, problem } (calendar.id)}
    <p class="fact" role="status">
      <Check />
      <span>
        {#if current}
          In <bdi>{calendar.name}</bdi>. Tacit moves or removes it there if the plan changes.
        {:else}
          <span class="warning"><bdi>{calendar.name}</bdi> is not up to date yet.</span>
          {problem} Tacit keeps trying.
        {/if}
        <button class="link" onclick={() => change('removeFromCalendar', calendar)}>Take it out</button>
      </span>
    </p>
  {/each}
  {#if task.failure}<Callout tone="danger"><p>{task.failure}</p></Callout>{/if}
  <div class="row">
    {#if usual}
      <button class="primary large" aria-busy={task.busy} onclick={() => change('writeToCalendar', usual)}>
        <CalendarPlus /> <span class="name">Add to {usual.name}</span>
      </button>
    {:else if entries.length === 0 && !mailed}
      <button class="primary large" onclick={() => task.run(() => offerFile(true))}>
        <CalendarPlus /> Add to calendar
      </button>
    {/if}
    <Menu label={mailed ? 'If it does not arrive' : 'Other ways to add it'} worded {items} />
  </div>
</div>

<style>
  .name {
    max-width: 16em;
    overflow: hidden;
    text-overflow: ellipsis;
  }
</style>
