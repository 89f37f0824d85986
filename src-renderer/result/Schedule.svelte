<script lang="ts">
  import type { ResolvedPlan } from '../../shared/plan.ts'
  import type { PlanView, Result } from '../../shared/views.ts'
  import { getApp } from '../app/state.svelte.ts'
  import { offsetText } from '../format/dates.ts'
  import { fewNames } from '../format/people.ts'
  import { attendeesText } from '../format/plans.ts'
  import { cityOf } from '../format/zones.ts'
  import Callout from '../ui/Callout.svelte'
  import Empty from '../ui/Empty.svelte'
  import { CalendarPlus } from '../ui/icons.ts'
  import Month from './Month.svelte'
  import Ticket from './Ticket.svelte'

  const { view, plan, result, zone }: { view: PlanView; plan: ResolvedPlan; result: Result; zone: string } =
    $props()
  const app = getApp()
  const untold = $derived(
    view.seats.filter(({ id, informed, online }) => id !== view.me && !informed && !online),
  )

  async function save(): Promise<void> {
    const { name, text } = await app.api.call('exportCalendar', { id: view.id })
    if (await app.shell.saveFile(name, text)) app.say(`Open ${name} to add it to your calendar.`)
  }
</script>

{#if !result.proven}
  <Callout>
    <p>
      The search was stopped early. This schedule works for everyone required, but there may be a better one.
    </p>
  </Callout>
{/if}
{#if untold.length > 0}
  <Callout tone="good">
    <p>{fewNames(untold)} may not have the result yet. Keep Tacit open to pass it on.</p>
  </Callout>
{/if}
{#if result.meetings.length === 0}
  <Empty
    heading="It’s agreed"
    text="A schedule was found. You attend none of the meetings, so none is shown here."
  />
{:else}
  <div class="card schedule">
    <div class="stack">
      <h2>It’s agreed</h2>
      <ul class="ruled" aria-label="Your meetings">
        {#each result.meetings as meeting (meeting.id)}
          {@const planned = plan.meetings.find(({ id }) => id === meeting.id)}
          <li>
            <Ticket {meeting} {zone} place="{cityOf(zone)}, {offsetText(meeting.start, zone)}">
              {planned && attendeesText(planned, plan, view.me)}
            </Ticket>
          </li>
        {/each}
      </ul>
      <div>
        <button class="primary large" onclick={() => app.attempt(save)}>
          <CalendarPlus /> Add to calendar
        </button>
      </div>
    </div>
    <Month meetings={result.meetings} {zone} />
  </div>
{/if}

<style>
  .schedule {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(min(380px, 100%), 1fr));
    align-items: start;
    gap: 28px 48px;
    padding: clamp(18px, 3.4vw, 44px);
  }

  .stack {
    --gap: clamp(14px, 3vh, 26px);
  }

  h2 {
    color: var(--accent);
    font-size: clamp(1.6rem, 3vw, 2.4rem);
    font-weight: 400;
  }
</style>
