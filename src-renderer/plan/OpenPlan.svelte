<!-- @component A plan that one takes part in: one's times until they are sent, and then how the plan stands. -->
<script lang="ts">
  import { untrack } from 'svelte'
  import { momentText } from '../../shared/words/dates.ts'
  import { organiserName } from '../../shared/words/people.ts'
  import { outlineText } from '../../shared/words/plans.ts'
  import { attends, type ResolvedPlan } from '../../shared/plan/plan.ts'
  import type { PlanView } from '../../shared/api/views.ts'
  import { Answers } from '../answers/answers.svelte.ts'
  import Send from '../answers/Send.svelte'
  import YourTimes from '../answers/YourTimes.svelte'
  import { getApp } from '../app/state.svelte.ts'
  import Requests from '../people/Requests.svelte'
  import { Users } from '../ui/icons.ts'
  import Menu from '../ui/Menu.svelte'
  import Page from '../ui/Page.svelte'
  import { smallScreen } from '../ui/screen.ts'
  import { planActions } from './actions.ts'
  import Alerts from './Alerts.svelte'
  import Overview from './Overview.svelte'
  import { canAnswer, mustSend } from './headline.ts'

  const { view, plan }: { view: PlanView; plan: ResolvedPlan } = $props()
  const app = getApp()
  const answers = new Answers(app, () => view)

  const changeable = $derived(canAnswer(view) && plan.meetings.some((meeting) => attends(meeting, view.me)))
  // A latecomer, too, begins with their times.
  let wanted = $state(untrack(() => mustSend(view) || (!view.sent && !view.answered)))
  const answering = $derived(wanted && changeable)
  const sending = $derived(answering ? !view.sent : mustSend(view) && !changeable)

  const subtitle = $derived(
    [
      view.role === 'guest' &&
        `From ${organiserName(view)}${app.page ? ` to ${app.home.profile?.name}` : ''}`,
      outlineText(plan, answers.zone, view.me),
      mustSend(view) &&
        plan.deadline &&
        plan.deadline > app.now &&
        `Answer by ${momentText(plan.deadline, answers.zone)}`,
    ]
      .filter(Boolean)
      .join(' · '),
  )

  // All-day events follow the zone, and declined ones the email. Reading changes `readAt`, so that is left out.
  const sources = $derived(
    JSON.stringify([
      app.home.calendars.map(({ id, problem }) => [id, problem === undefined]),
      view.preferences.zone,
      view.preferences.email,
      view.preferences.hours,
      view.preferences.buffer,
      app.plans.map(({ result }) => result?.meetings),
    ]),
  )
  let hasRead = false
  $effect(() => {
    if (sources && plan) untrack(() => answers.read({ asLastFetched: hasRead }))
    hasRead = true
  })
</script>

<svelte:window onfocus={() => answers.read()} />

<Page title={view.title} {subtitle} width="wide" part={answering ? 'times' : 'overview'} tall={sending}>
  {#snippet aside()}
    <div class="row nowrap">
      {#if answering}
        <button class:icon={smallScreen.current} onclick={() => (wanted = false)}>
          <Users />
          <span class:unseen={smallScreen.current}>
            {view.hosting ? 'Invitation and people' : 'Details and people'}
          </span>
        </button>
      {/if}
      <Menu label="More about this plan" items={planActions(app, view)} />
    </div>
  {/snippet}

  <Alerts {view} {plan} zone={answers.zone} {answering} />

  {#if answering}
    <YourTimes {view} {plan} {answers} />
  {:else}
    <Overview {view} {plan} {answers} onchange={changeable ? () => (wanted = true) : undefined} />
  {/if}

  {#snippet footer()}
    <Requests {view} />
    {#if sending}
      <Send {view} {plan} {answers} onsent={() => (wanted = false)} />
    {:else if answering}
      <p class="grow muted small">These are the times that you sent. After a change, send them again.</p>
      <button class="large" onclick={() => (wanted = false)}>Keep them</button>
    {:else if mustSend(view)}
      <p class="grow muted small">Your times are not sent.</p>
      <button class="primary large" onclick={() => (wanted = true)}>
        {view.answered ? 'Look over your times' : 'Give your times'}
      </button>
    {/if}
  {/snippet}
</Page>
