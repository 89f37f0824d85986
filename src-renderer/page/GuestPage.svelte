<!-- @component The whole page: a bar that leads to the desktop app, and the one plan of the link. -->
<script lang="ts">
  import Wordmark from '../ui/Wordmark.svelte'
  import DesktopApp from './DesktopApp.svelte'
  import GuestPlan from './GuestPlan.svelte'
  import type { PageHost } from './host.svelte.ts'
  import Stopped from './Stopped.svelte'

  const { host }: { host: PageHost } = $props()
  const { opened, stopped } = $derived(host)
</script>

<div class="frame">
  <header>
    <Wordmark />
    <DesktopApp link={host.appLink} />
  </header>
  {#if stopped}
    <Stopped {host} {...stopped} view={opened?.app.plan(opened.plan)} />
  {:else if opened}
    <GuestPlan {...opened} seat={host.seat} />
  {/if}
</div>

<style>
  .frame {
    display: flex;
    flex-direction: column;
    height: 100dvh;
  }

  header {
    display: flex;
    flex: none;
    flex-wrap: wrap;
    align-items: center;
    justify-content: space-between;
    gap: 0 12px;
    min-height: 44px;
    padding: 0 var(--gutter);
    border-bottom: 1px solid var(--line);
  }

  @media (max-height: 30em) {
    header {
      min-height: 30px;
    }
  }
</style>
