<!-- @component After Send: whether Tacit can be closed, and the one thing that the plan waits for. -->
<script lang="ts">
  import type { PlanView } from '../../shared/api/views.ts'
  import { getApp } from '../app/state.svelte.ts'
  import HowTold from '../mail/HowTold.svelte'
  import Connection from '../people/Connection.svelte'
  import StartAtLogin from '../settings/StartAtLogin.svelte'
  import { Check, Clock, Power } from '../ui/icons.ts'
  import { goAhead } from './actions.ts'
  import { isDelivered, stayText, waitText } from './waiting.ts'

  const { view, zone }: { view: PlanView; zone: string } = $props()
  const app = getApp()
  const { advice, reason } = $derived(stayText(view, app.page))
  const wait = $derived(waitText(view, zone))
  const delivered = $derived(isDelivered(view))
  // "Sent" alone would let an organiser think that the invitations are.
  const alone = $derived(view.hosting && view.seats.every(({ id, joined }) => id === view.me || !joined))
  const heading = $derived(
    `Your answer is ${delivered ? 'sent' : app.page ? 'not sent yet' : 'ready'}${alone ? '. Now invite the others' : ''}`,
  )
</script>

<section class="card" aria-label="Status">
  <span class="sign" class:tone-good={delivered} class:tone-caution={!delivered}>
    {#if delivered}<Check />{:else}<Clock />{/if}
  </span>
  <div class="stack tight grow">
    <h2>{heading}</h2>
    <p class="fact"><Power /> <span><strong>{advice}</strong> {reason}</span></p>
    {#if view.role === 'guest'}<HowTold {view} />{/if}
    {#if wait}<p class="fact"><Clock /> {wait}</p>{/if}
    {#if !view.board.reached && !app.page}<Connection board={view.board} />{/if}
    {#if view.stay || view.hosting?.mail.automatic}<StartAtLogin offer />{/if}
  </div>
  {#if view.hosting?.canGoAhead}
    <button onclick={() => goAhead(app, view)}>
      {view.waitsFor?.kind === 'list' ? 'Close the list and go ahead' : 'Go ahead without them'}
    </button>
  {/if}
</section>

<style>
  section {
    display: flex;
    flex-wrap: wrap;
    align-items: start;
    gap: 12px 16px;
  }

  .grow {
    flex-basis: min(22em, 70%);
  }

  .sign {
    display: grid;
    place-items: center;
    width: 44px;
    height: 44px;
    border-radius: 50%;
    font-size: 1.25rem;
  }

  h2 {
    font-size: 1.6rem;
  }

  button {
    align-self: end;
    margin-left: auto;
  }
</style>
