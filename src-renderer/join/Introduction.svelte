<!-- @component What an invitation is about. One click says who one is. -->
<script lang="ts" module>
  /** Without `as`, one adds oneself to an open list: as `who`, or else under the profile's name. */
  export interface Choice {
    as?: string
    newDevice?: boolean
    who?: { name: string; organization?: string }
  }
</script>

<script lang="ts">
  import type { Snippet } from 'svelte'
  import { momentText } from '../../shared/words/dates.ts'
  import { fullName, likelySeat } from '../../shared/words/people.ts'
  import { outlineText } from '../../shared/words/plans.ts'
  import type { Preview } from '../../shared/api/views.ts'
  import { getApp } from '../app/state.svelte.ts'
  import Particulars from '../plan/Particulars.svelte'
  import Callout from '../ui/Callout.svelte'
  import { ArrowRight, Clock } from '../ui/icons.ts'
  import Page from '../ui/Page.svelte'
  import Section from '../ui/Section.svelte'
  import TextField from '../ui/TextField.svelte'
  import { Task } from '../ui/task.svelte.ts'

  interface Props {
    preview: Preview
    choose: (choice: Choice) => Promise<unknown>
    /** The seat that the link is for, if another device has it. */
    taken?: Preview['others'][number]
    children?: Snippet
  }
  const { preview, choose, taken: own, children }: Props = $props()
  const app = getApp()
  const task = new Task()
  const { organiser, plan } = $derived(preview)
  const seats = $derived(own ? [] : preview.seats)
  const taken = $derived(preview.taken.filter(({ id }) => !own || id === own.id))
  const open = $derived(preview.open && !own)
  let name = $state('')
  let organization = $state('')

  function addOneself(event: Event): void {
    event.preventDefault()
    task.run(() => choose({ who: { name, organization: organization.trim() || undefined } }))
  }

  const likely = $derived(likelySeat(seats, app.home.profile, open))
  const choices = $derived(
    [
      ...seats.map((seat) => ({ as: seat.id as string | undefined, label: `Answer as ${fullName(seat)}` })),
      ...(open && !app.page ? [{ as: undefined, label: `Add me as ${app.home.profile?.name}` }] : []),
    ].toSorted((a, b) => Number(b.as === likely) - Number(a.as === likely)),
  )
</script>

<Page
  title={preview.title}
  width="narrow"
  subtitle={outlineText(plan, app.zone, seats.length === 1 ? seats[0].id : undefined)}
>
  <Section
    heading="{fullName(organiser)} asks when you can meet"
    note="You give your times once, and need not wait for anybody."
  >
    <div>
      {#if plan.deadline && plan.deadline > app.now}
        <p class="fact small"><Clock /> Answer by {momentText(plan.deadline, app.zone)}</p>
      {/if}
      {#if plan.meetings.length === 1}<Particulars meeting={plan.meetings[0]} />{/if}
    </div>
    {#if choices.length > (app.page ? 0 : 1)}<h3>Which one is you?</h3>{/if}
    <div class="stack tight">
      {#each choices as { as, label } (as)}
        <button
          class="large"
          class:primary={as === likely}
          aria-busy={task.busy}
          onclick={() => task.run(() => choose({ as }))}
        >
          {label}
          <ArrowRight />
        </button>
      {/each}
    </div>
    {#if own}
      <p>
        <strong>
          {own.answered ? 'Your answer is sent' : 'Your place is taken, but no answer stands for it'}.
        </strong>
        That was done on another device, or this browser has since forgotten the plan.
        {#if taken.length === 0}To go on here, ask <bdi>{organiser.name}</bdi> to let you answer again.{/if}
      </p>
    {:else if open && app.page}
      <form class="stack" onsubmit={addOneself}>
        <TextField label="Your name" required pattern=".*\S.*" autocomplete="name" bind:value={name} />
        <TextField
          label="Organization"
          placeholder="Optional"
          autocomplete="organization"
          bind:value={organization}
        />
        <button class="large" class:primary={seats.length === 0} aria-busy={task.busy}>
          Add me <ArrowRight />
        </button>
      </form>
    {:else if choices.length === 0}
      <p>Everyone on the list has joined already. Ask <bdi>{organiser.name}</bdi> to add you.</p>
    {/if}
    {#if taken.length > 0}
      <details class="more small" open={choices.length === 0 && !open}>
        <summary>I have answered before, on another device</summary>
        <div class="stack tight">
          <p>
            <bdi>{organiser.name}</bdi> is asked to agree. Your earlier answer counts until you send a new one.
          </p>
          {#each taken as seat (seat.id)}
            <div>
              <button
                aria-busy={task.busy}
                onclick={() => task.run(() => choose({ as: seat.id, newDevice: true }))}
              >
                Go on as {fullName(seat)} on this device
              </button>
            </div>
          {/each}
        </div>
      </details>
    {/if}
    {#if task.failure}<Callout tone="danger"><p>{task.failure}</p></Callout>{/if}
  </Section>
  {#if children}<div>{@render children()}</div>{/if}
</Page>

<style>
  button {
    justify-content: space-between;
    padding-block: 6px;
    text-align: start;
    white-space: normal;
  }
</style>
