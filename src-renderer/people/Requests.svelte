<script lang="ts">
  import type { PlanView } from '../../shared/api/views.ts'
  import { getApp } from '../app/state.svelte.ts'

  const { view }: { view: PlanView } = $props()
  const app = getApp()
  const requests = $derived(view.hosting?.requests ?? [])
</script>

{#if requests.length > 0}
  <ul class="stack tight" aria-label="Requests to join" aria-live="polite">
    {#each requests as { peer, seat, name, organization, invited, newDevice } (peer)}
      {@const seatName = view.seats.find(({ id }) => id === seat)?.name}
      <li class="row tone-caution">
        <p class="grow">
          <strong><bdi>{name}</bdi></strong>
          {#if organization}(<bdi>{organization}</bdi>){/if}
          asks to {newDevice ? 'go on' : 'join'} as <strong><bdi>{seatName}</bdi></strong>{newDevice
            ? ' on a new device'
            : ''}.
          <span class="muted">
            {#if newDevice}That device is told their times, and can change their answer. Agree only if you
              know that it is theirs.{/if}
            {invited ? 'They have your link.' : 'They found the plan nearby, without a link.'}
          </span>
        </p>
        <button onclick={() => app.send('refuse', { id: view.id, peer })}>Refuse</button>
        <button class="primary" onclick={() => app.send('admit', { id: view.id, peer })}>
          {newDevice ? 'Agree' : 'Let in'}
        </button>
      </li>
    {/each}
  </ul>
{/if}

<style>
  ul {
    width: 100%;
    max-height: 30vh;
    overflow-y: auto;
  }

  li {
    padding: 8px 8px 8px 16px;
    border-radius: 12px;
    color: var(--ink);
  }
</style>
