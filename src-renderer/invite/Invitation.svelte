<script lang="ts">
  import { MAIL_RISK } from '../../shared/privacy/disclosure.ts'
  import { invitationText, linkFor, type Message } from '../../shared/mail/texts.ts'
  import type { ResolvedPlan } from '../../shared/plan/plan.ts'
  import type { Hosting, PlanView } from '../../shared/api/views.ts'
  import { getApp } from '../app/state.svelte.ts'
  import WriteTo from '../mail/WriteTo.svelte'
  import Section from '../ui/Section.svelte'
  import Admission from './Admission.svelte'
  import LocalOnly from './LocalOnly.svelte'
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
  const message = (seat?: string): Message =>
    invitationText({ view, plan, link: linkFor(hosting, seat), seat, zone, now: app.now })
  const absent = $derived(view.seats.filter(({ joined }) => !joined).map(({ id }) => id))
</script>

{#snippet invite()}<WriteTo kind="invitation" {view} {plan} {hosting} primary />{/snippet}

{#snippet eachGuest(seats: string[])}
  <ul class="stack tight">
    {#each seats as seat (seat)}
      <li><Share message={message(seat)} name={view.seats.find(({ id }) => id === seat)?.name ?? seat} /></li>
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
  {#if !invitations || plan.open}
    <Share message={message()}>{@render invite()}</Share>
  {:else}
    <div>{@render invite()}</div>
  {/if}
  {#if invitations?.length}
    {@render eachGuest(invitations.map(({ seat }) => seat))}
  {:else if invitation.startsWith('https:') && absent.length > 0 && view.seats.length > 2}
    <details class="small">
      <summary>A link for each guest, which asks for no name</summary>
      {@render eachGuest(absent)}
    </details>
  {/if}
  <p class="muted small">
    {hosting.mail.automatic
      ? `Invite sends e-mail through your relay. Reminders and results follow while Tacit is running. ${MAIL_RISK}`
      : 'Invite opens a draft in your mail program.'}
  </p>
  <Admission id={view.id} {hosting} />
</Section>
