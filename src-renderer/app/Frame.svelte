<!-- @component The window: the bar on top, the open screen, and what floats over them. -->
<script lang="ts">
  import { onMount, untrack } from 'svelte'
  import type { ShellEvent } from '../../shared/api/shell.ts'
  import Editor from '../editor/Editor.svelte'
  import Help from '../help/Help.svelte'
  import Home from '../home/Home.svelte'
  import Welcome from '../home/Welcome.svelte'
  import Join from '../join/Join.svelte'
  import PlanScreen from '../plan/PlanScreen.svelte'
  import Settings from '../settings/Settings.svelte'
  import Confirm from './Confirm.svelte'
  import DropZone from './DropZone.svelte'
  import { pickPlan } from './files.ts'
  import { keepFocus } from './focus.ts'
  import { routeOf } from './links.ts'
  import { setApp, type App } from './state.svelte.ts'
  import Toast from './Toast.svelte'
  import TopBar from './TopBar.svelte'

  const props: { app: App } = $props()
  const app = setApp(untrack(() => props.app))

  const route = $derived(app.route)
  const view = $derived(route.screen === 'plan' ? app.plan(route.id) : undefined)

  function obey(event: ShellEvent): void {
    if (event.type === 'link') app.route = routeOf(event.link)
    else if (event.type === 'show') app.route = { screen: 'plan', id: event.id }
    else if (event.action === 'open-plan') pickPlan(app)
    else if (event.action === 'help-guide') app.route = { screen: 'help', page: 'guide' }
    else if (event.action === 'help-relay') app.route = { screen: 'help', page: 'relay' }
    else if (event.action === 'new-plan') app.route = { screen: 'editor' }
    else if (event.action !== 'undo' && event.action !== 'redo') app.route = { screen: event.action }
  }

  onMount(() => app.shell.subscribe(obey))
  onMount(keepFocus)
</script>

<div class="frame">
  {#if app.home.profile}
    <TopBar />
    {#key route}
      {#if route.screen === 'editor'}
        <Editor source={route.source} id={route.id} />
      {:else if route.screen === 'join'}
        <Join target={route.target} />
      {:else if route.screen === 'settings'}
        <Settings profile={app.home.profile} setup={route.setup} />
      {:else if route.screen === 'help'}
        <Help page={route.page} />
      {:else if view}
        <PlanScreen {view} />
      {:else}
        <Home />
      {/if}
    {/key}
    <DropZone />
  {:else}
    <Welcome invited={route.screen === 'join'} />
  {/if}
  <Toast />
  <Confirm />
</div>

<style>
  .frame {
    display: flex;
    flex-direction: column;
    height: 100vh;
  }
</style>
