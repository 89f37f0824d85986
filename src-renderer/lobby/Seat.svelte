<script lang="ts">
  import type { PlanView, SeatView } from '../../shared/views.ts'
  import { getApp } from '../app/state.svelte.ts'
  import { initials, organizationOf } from '../format/people.ts'
  import { editPlan, replaceParticipant } from '../plan/actions.ts'
  import Menu from '../ui/Menu.svelte'
  import Connection from './Connection.svelte'
  import { presence, seatStatus } from './seats.ts'

  const { view, seat, holder }: { view: PlanView; seat: SeatView; holder: boolean } = $props()
  const app = getApp()
  const mine = $derived(seat.id === view.me)
  const status = $derived(seatStatus(seat, view.result !== undefined))
  const facts = $derived(
    [
      organizationOf(seat),
      seat.id === view.organiser && 'Organiser',
      holder && 'Computes',
      !mine && presence(seat),
    ]
      .filter(Boolean)
      .join(' · '),
  )
  const managing = $derived(view.hosting && view.phase !== 'solving' && view.phase !== 'closed')
  const actions = $derived([
    ...(seat.joined
      ? [{ label: 'Replace with someone else', run: () => replaceParticipant(app, view, seat) }]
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
  </div>
  <span class="pill" class:tone-good={status.done}>{status.label}</span>
  {#if managing}
    <div class:mine><Menu label="Options for {seat.name}" items={actions} /></div>
  {/if}
</div>
{#if seat.joined && !seat.online && !view.result}<div class="more"><Connection {seat} /></div>{/if}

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
