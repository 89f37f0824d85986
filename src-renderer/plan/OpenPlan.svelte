<!-- @component A plan that one has a seat in: its steps, and the way from each to the next. -->
<script lang="ts">
  import { untrack } from 'svelte'
  import { attends, type ResolvedPlan } from '../../shared/plan.ts'
  import type { PlanView } from '../../shared/views.ts'
  import { Answers } from '../answers/answers.svelte.ts'
  import YourTimes from '../answers/YourTimes.svelte'
  import { getApp } from '../app/state.svelte.ts'
  import { lengthText } from '../format/dates.ts'
  import Accept from '../lobby/Accept.svelte'
  import Lobby from '../lobby/Lobby.svelte'
  import Requests from '../lobby/Requests.svelte'
  import Outcome from '../result/Outcome.svelte'
  import { ArrowRight } from '../ui/icons.ts'
  import Menu from '../ui/Menu.svelte'
  import Page from '../ui/Page.svelte'
  import { planActions } from './actions.ts'
  import Alerts from './Alerts.svelte'
  import { phaseStanding } from './standing.ts'
  import { firstStep, stepsOf, type Step } from './steps.ts'
  import Steps from './Steps.svelte'

  const { view, plan }: { view: PlanView; plan: ResolvedPlan } = $props()
  const app = getApp()
  const answers = new Answers(app, () => view)

  const own = $derived(plan.meetings.filter((meeting) => attends(meeting, view.me)))
  const attending = $derived(own.length > 0)
  const steps = $derived(stepsOf(view, attending))
  const running = $derived(steps.includes('result'))
  let chosen = $state<Step>(untrack(() => firstStep(view)))
  const step = $derived(steps.includes(chosen) ? chosen : steps[steps.length - 1])
  $effect.pre(() => {
    if (running) chosen = 'result'
  })

  const accepted = $derived(view.phase === 'waiting')
  const unanswered = $derived(attending && !view.answered && !accepted)
  let locked = $derived(accepted)
  /** The calendar warnings that the user has ticked off. */
  let seen = $state('')

  // All-day events follow the zone, and declined ones the email.
  const sources = $derived(
    JSON.stringify([
      app.home.calendars,
      view.preferences.zone,
      view.preferences.email,
      app.plans.map(({ result }) => result?.meetings),
    ]),
  )
  $effect(() => {
    if (sources && plan) untrack(() => answers.read())
  })

  /** Saves even unchanged preferences: that is when the engine holds frozen answers against the calendars. */
  function finishTimes(): void {
    if (!locked) answers.change({})
    chosen = 'lobby'
  }
</script>

<svelte:window onfocus={() => answers.read()} />

<Page title={view.title} width="wide" part={step}>
  {#snippet aside()}
    <div class="row nowrap">
      <Steps {steps} bind:step={() => step, (next) => (chosen = next)} />
      <Menu label="More about this plan" items={planActions(app, view)} />
    </div>
  {/snippet}

  <Alerts {view} />

  {#if step === 'times'}
    <YourTimes {plan} {answers} me={view.me} bind:locked />
  {:else if step === 'lobby'}
    <Lobby {view} {plan} {answers} bind:seen />
  {:else}
    <Outcome {view} {plan} zone={answers.zone} onrelax={attending ? () => (chosen = 'times') : undefined} />
  {/if}

  {#snippet footer()}
    <Requests {view} />
    {#if step === 'times'}
      <p class="grow muted small">
        {own.length === 1
          ? `Your meeting lasts ${lengthText(own[0].minutes)}.`
          : `You have ${own.length} meetings.`}
        {locked ? '' : 'Mark the times that suit you less.'}
      </p>
      <button class="primary large" onclick={finishTimes}>Continue <ArrowRight /></button>
    {:else if step === 'lobby' && !running}
      <p class="grow muted small" role="status">{phaseStanding(view).text}</p>
      {#if unanswered}
        <button class="primary large" onclick={() => (chosen = 'times')}> Add your times </button>
      {/if}
      {#if view.phase === 'reviewing'}<Accept {view} {answers} {seen} primary={!unanswered} />{/if}
    {/if}
  {/snippet}
</Page>
