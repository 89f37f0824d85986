<!-- @component Why the page cannot go on, whether the answer was sent, and the way on. -->
<script lang="ts">
  import type { Stop } from '../../shared/api/page.ts'
  import type { PlanView } from '../../shared/api/views.ts'
  import { isDelivered } from '../plan/waiting.ts'
  import Empty from '../ui/Empty.svelte'
  import Page from '../ui/Page.svelte'
  import type { PageHost } from './host.svelte.ts'

  interface Props {
    host: PageHost
    cause: Stop
    detail?: string
    /** As it was last shown. */
    view?: PlanView
  }
  const { host, cause, detail = '', view }: Props = $props()

  const answer = $derived.by(() => {
    if (!view) return ''
    if (!view.sent) return 'Your answer is not sent.'
    return isDelivered(view) ? 'Your answer was sent.' : 'Your answer may not have arrived.'
  })
  const words = $derived<Record<Stop, [heading: string, text: string]>>({
    'bad-link': ['This link cannot be opened', `${detail} Mail programs sometimes break a long link.`],
    elsewhere: ['This plan is open in another tab', 'Go on in that tab, or bring the plan here.'],
    'storage-lost': [
      'This browser has stopped keeping the plan',
      `${answer} Its storage was erased or is full. Open the link again to see how things stand.`,
    ],
    forgotten: ['The plan is erased from this device', `${answer} You can close this page.`],
    failed: ['Something is in the way', detail],
  })
</script>

<Page title={(cause !== 'forgotten' && view?.title) || 'An invitation to find a time'} width="narrow">
  <Empty heading={words[cause][0]} text={words[cause][1]}>
    {#if cause === 'elsewhere'}
      <button class="primary" onclick={() => host.takeOver()}>Use this tab</button>
    {:else if cause === 'storage-lost' || cause === 'failed'}
      <button class="primary" onclick={() => location.reload()}>Open the link again</button>
    {/if}
    {#if cause === 'failed'}
      <button onclick={() => host.forget()}>Forget this plan on this device</button>
    {/if}
  </Empty>
</Page>
