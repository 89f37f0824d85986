<!-- @component One line on who will find the time and who could read answers together, and the choice of trustees. -->
<script lang="ts">
  import { promiseOf } from '../../shared/privacy/disclosure.ts'
  import { plannedHolders } from '../../shared/privacy/holders.ts'
  import type { Protocol } from '../../shared/plan/plan.ts'
  import { NO_TRUSTEE_UNDER_PSYNCBB } from '../../shared/api/trustees.ts'
  import type { Holders } from '../../shared/api/views.ts'
  import Exposure from '../privacy/Exposure.svelte'
  import type { TrusteeChoice } from '../trustees/choice.svelte.ts'
  import TrusteePicker from '../trustees/TrusteePicker.svelte'
  import { ShieldCheck } from '../ui/icons.ts'
  import Section from '../ui/Section.svelte'
  import type { Review } from './review.ts'

  interface Props {
    verdict?: Review
    protocol: Protocol
    /** For a new plan at a relay. */
    choice?: TrusteeChoice
    /** For a plan under way that has trustees. */
    present?: Holders
  }
  const { verdict, protocol, choice, present }: Props = $props()
</script>

{#snippet promise()}
  {#if verdict && verdict.fault === undefined && !choice?.looking}
    {@const { resolved, as } = verdict}
    {@const withTrustees = protocol === 'sealed' ? (present ?? choice?.holders(as)) : undefined}
    {@const holders = withTrustees ?? plannedHolders(resolved, as)}
    <p class="fact" class:muted={!choice}><ShieldCheck /> {promiseOf(resolved, holders, as)}</p>
    <Exposure plan={resolved} me={as} {holders} />
  {/if}
{/snippet}

{#if choice}
  <Section heading="Who finds the time">
    {@render promise()}
    {#if protocol === 'sealed'}
      <TrusteePicker {choice} />
    {:else}
      <p class="muted small">{NO_TRUSTEE_UNDER_PSYNCBB}</p>
    {/if}
  </Section>
{:else}
  {@render promise()}
{/if}
