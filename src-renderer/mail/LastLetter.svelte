<!-- @component For the organiser: how one person's mail stands. -->
<script lang="ts">
  import type { PlanView } from '../../shared/api/views.ts'
  import { getApp } from '../app/state.svelte.ts'
  import { letterText } from './words.ts'

  const { view, seat }: { view: PlanView; seat: string } = $props()
  const app = getApp()
  const mail = $derived(view.hosting?.mail)
  const letter = $derived(mail?.letters.findLast((each) => each.seat === seat))
  const { refuses, listed, given } = $derived(mail?.addressees.find(({ id }) => id === seat) ?? { id: seat })
</script>

{#if refuses}
  <p class="muted small">Wants no e-mail.</p>
{:else if letter}
  <p class="small" class:muted={!letter.why} class:warning={letter.why}>
    {letterText(letter)}
    {#if letter.state === 'refused'}
      <button class="link" onclick={() => app.send('sendMail', { id: view.id, what: 'refused' })}>
        Try again
      </button>
    {/if}
  </p>
{:else if given ?? listed}
  <p class="muted small">{given ?? listed}</p>
{:else if mail?.automatic && seat !== view.me}
  <p class="muted small">No e-mail address.</p>
{/if}
