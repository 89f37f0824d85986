<!-- @component Before the plan has been read: that it is being opened, or why it cannot be. -->
<script lang="ts">
  import { mismatchIn, updateNotice, type Attempt } from '../../shared/api/routes.ts'
  import { getApp } from '../app/state.svelte.ts'
  import Empty from '../ui/Empty.svelte'
  import Page from '../ui/Page.svelte'

  /** Undefined until a try has failed. */
  const { attempts }: { attempts?: Attempt[] } = $props()
  const app = getApp()
  const mismatch = $derived(mismatchIn(attempts, 'relay'))
</script>

<Page title="You are invited to find a time" width="narrow">
  <div role="status">
    {#if !attempts}
      <Empty busy heading="Opening the invitation" text="Nothing is sent until you press Send." />
    {:else if mismatch}
      <Empty heading="An update is needed" text={updateNotice(mismatch)}>
        {#if mismatch.version === 'newer'}
          <p>Reload this page. If that does not help, ask whoever serves it to update their copy.</p>
        {/if}
      </Empty>
    {:else if attempts.some(({ outcome }) => outcome === 'denied')}
      <Empty
        heading="This link no longer works"
        text="The plan is over, or the link was replaced. Ask the person who invited you for a new one."
      />
    {:else if attempts.every(({ address }) => !/\/wss?\//.test(address))}
      <Empty
        heading="This plan needs the desktop app"
        text="It has no relay that a browser can reach. Open it in the desktop app, or tell the person who invited you."
      />
    {:else}
      <Empty
        heading="The plan cannot be reached"
        text="This network may block the connection (a WebSocket), or the plan’s relay is down. Try mobile data or another network, or the desktop app. This page keeps trying."
      >
        <button onclick={() => app.send('wake', {})}>Try now</button>
      </Empty>
    {/if}
  </div>
</Page>
