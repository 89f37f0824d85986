<script lang="ts">
  import { personalLink } from '../../shared/page.ts'
  import type { ResolvedPlan } from '../../shared/plan.ts'
  import type { Hosting, PlanView } from '../../shared/views.ts'
  import { getApp } from '../app/state.svelte.ts'
  import Section from '../ui/Section.svelte'
  import Admission from './Admission.svelte'
  import LocalOnly from './LocalOnly.svelte'
  import { messageFor, type Addressed, type Message } from './message.ts'
  import Share from './Share.svelte'

  interface Props {
    view: PlanView
    plan: ResolvedPlan
    hosting: Hosting
    zone: string
  }
  const { view, plan, hosting, zone }: Props = $props()
  const app = getApp()
  const { invitation, invitations, local } = $derived(hosting)
  const message = (to: Addressed): Message => messageFor(view, plan, to, { zone, now: app.now })
  const personal = $derived(
    invitation.startsWith('https:') && !invitations
      ? view.seats.flatMap(({ id, joined }) =>
          joined ? [] : { seat: id, invitation: personalLink(invitation, id) },
        )
      : [],
  )
</script>

{#snippet eachGuest(links: Required<Addressed>[])}
  <ul class="stack tight">
    {#each links as own (own.seat)}
      <li>
        <Share message={message(own)} name={view.seats.find(({ id }) => id === own.seat)?.name ?? own.seat} />
      </li>
    {/each}
  </ul>
{/snippet}

<Section
  heading="Invite the others"
  note={invitations
    ? 'Each guest has an invitation of their own.'
    : 'One invitation for everyone. They answer whenever they like.'}
>
  {#if local}<LocalOnly />{/if}
  {#if !invitations || plan.open}<Share message={message({ invitation })} />{/if}
  {#if invitations?.length}
    {@render eachGuest(invitations)}
  {:else if personal.length > 0 && view.seats.length > 2}
    <details class="small">
      <summary>A link for each guest, which asks for no name</summary>
      {@render eachGuest(personal)}
    </details>
  {/if}
  <Admission id={view.id} {hosting} />
</Section>
