<script lang="ts">
  import { initials, shownOrganization } from '../../shared/words/people.ts'
  import type { ResolvedPlan } from '../../shared/plan/plan.ts'
  import type { PlanView, SeatView } from '../../shared/api/views.ts'
  import { getApp } from '../app/state.svelte.ts'
  import LastLetter from '../mail/LastLetter.svelte'
  import { editPlan, replaceParticipant } from '../plan/actions.ts'
  import Menu from '../ui/Menu.svelte'
  import { seatStatus } from './presence.ts'
  import ReplaceHolder from './ReplaceHolder.svelte'
  import Tried from './Tried.svelte'

  const { view, plan, seat }: { view: PlanView; plan: ResolvedPlan; seat: SeatView } = $props()
  const app = getApp()
  const mine = $derived(seat.id === view.me)
  const holds = $derived(plan.protocol === 'sealed' && view.holders.ids.includes(seat.id))
  const status = $derived(seatStatus(seat, view.result !== undefined))
  const facts = $derived(
    [
      shownOrganization(seat),
      seat.id === view.organiser && 'Organiser',
      holds && 'Helps find the time',
      !mine && seat.online && 'Online',
    ]
      .filter(Boolean)
      .join(' · '),
  )
  const managing = $derived(view.hosting && view.phase !== 'solving')
  const awaited = $derived(!mine && !seat.online && seat.joined && view.waitsFor?.who.includes(seat.id))
  let replacing = $state(false)

  const INSTEAD = 'Use someone else’s app instead'
  const actions = $derived([
    ...(holds && !view.holders.trustees ? [{ label: INSTEAD, run: () => (replacing = true) }] : []),
    ...(seat.joined
      ? [{ label: 'The wrong person joined', run: () => replaceParticipant(app, view, seat) }]
      : []),
    { label: 'Rename or remove in the plan', run: () => editPlan(app, view) },
  ])
</script>

<div class="row nowrap">
  <span class="face" class:joined={seat.joined} class:online={seat.online} aria-hidden="true">
    {initials(seat.name)}
  </span>
  <div class="grow">
    <p>
      <strong><bdi>{seat.name}</bdi></strong>
      {#if mine}<span class="muted">(you)</span>{/if}
    </p>
    <p class="muted small">{facts}</p>
    <LastLetter {view} seat={seat.id} />
  </div>
  <span class="pill tone-{status.tone}">{status.label}</span>
  {#if managing}
    <div class:mine><Menu label="Options for {seat.name}" items={actions} /></div>
  {/if}
</div>
{#if awaited && holds && !view.holders.trustees}
  <details class="more small">
    <summary>What if <bdi>{seat.name}</bdi> does not come back?</summary>
    <div class="stack tight">
      <p>Ask them to open Tacit; they need not press anything. Or the organiser can do without their app.</p>
      {#if managing}<div><button class="link" onclick={() => (replacing = true)}>{INSTEAD}</button></div>{/if}
      <Tried attempts={seat.attempts} />
    </div>
  </details>
{/if}
{#if replacing}<ReplaceHolder {view} {seat} onclose={() => (replacing = false)} />{/if}

<style>
  .face {
    position: relative;
    display: grid;
    flex: none;
    place-items: center;
    width: 38px;
    height: 38px;
    margin-right: 4px;
    border: 1px dashed var(--edge);
    border-radius: 50%;
    color: var(--muted);
    font-size: 0.8125rem;
    font-weight: 600;
  }

  .joined {
    border-color: transparent;
    background: var(--sunken);
    color: var(--ink);
  }

  .online::after {
    position: absolute;
    inset: auto -2px -2px auto;
    width: 13px;
    height: 13px;
    border: 2px solid var(--surface);
    border-radius: 50%;
    background: var(--accent);
    content: '';
  }

  .mine {
    visibility: hidden;
  }

  .more {
    margin: 4px 0 0 50px;
  }
</style>
