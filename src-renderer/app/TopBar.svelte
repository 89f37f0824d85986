<script lang="ts">
  import { headline } from '../plan/headline.ts'
  import { ChevronLeft, Settings } from '../ui/icons.ts'
  import Wordmark from '../ui/Wordmark.svelte'
  import { getApp } from './state.svelte.ts'

  const app = getApp()
  const open = $derived(app.route.screen === 'plan' ? app.route.id : undefined)
  const waiting = $derived(
    app.plans.filter((view) => view.id !== open && headline(view, app.zone).tone === 'caution').length,
  )
</script>

<header>
  <nav aria-label="Back">
    {#if app.route.screen !== 'home'}
      <button class="quiet" onclick={() => (app.route = { screen: 'home' })}>
        <ChevronLeft /> Plans
        {#if waiting > 0}<span class="pill tone-caution">{waiting} for you</span>{/if}
      </button>
    {/if}
  </nav>
  <Wordmark />
  <div class="own">
    <button class="quiet" onclick={() => (app.route = { screen: 'help', page: 'guide' })}>Help</button>
    <button class="quiet me" onclick={() => (app.route = { screen: 'settings' })}>
      <span>{app.home.profile?.name}</span>
      <Settings /><span class="unseen">Settings</span>
    </button>
  </div>
</header>

<style>
  header {
    display: grid;
    flex: none;
    grid-template-columns: minmax(0, 1fr) auto minmax(0, 1fr);
    align-items: center;
    gap: 16px;
    height: 46px;
    padding: 0 10px;
    border-bottom: 1px solid var(--line);
  }

  .own {
    display: flex;
    justify-content: end;
    min-width: 0;
  }

  .me {
    justify-self: end;
    max-width: 100%;
  }

  .me span {
    overflow: hidden;
    text-overflow: ellipsis;
  }
</style>
