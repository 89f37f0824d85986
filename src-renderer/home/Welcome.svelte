<!-- @component First run. It asks for a name and an organization, and nothing else. -->
<script lang="ts">
  import { DEFAULT_HOURS } from '../../shared/answers/preferences.ts'
  import { getApp } from '../app/state.svelte.ts'
  import { ArrowRight } from '../ui/icons.ts'
  import Mark from '../ui/Mark.svelte'
  import TextField from '../ui/TextField.svelte'
  import Notices from './Notices.svelte'

  /** An invitation has opened the app, and is next. */
  const { invited }: { invited: boolean } = $props()
  const app = getApp()
  let name = $state('')
  let organization = $state('')

  function submit(event: Event): void {
    event.preventDefault()
    app.send('setProfile', { name, organization: organization.trim() || undefined, hours: DEFAULT_HOURS })
  }
</script>

<main>
  <form class="stack" onsubmit={submit}>
    <Notices />
    <Mark size={80} />
    <h1 tabindex="-1">Agree on a time.<br />Keep your calendar to yourself.</h1>
    <p class="muted">
      Give your times once, whenever you like, and Tacit finds the one that suits everyone best. There is no
      account. {invited ? 'Say who you are, and your invitation opens.' : ''}
    </p>
    <div class="fields">
      <TextField label="Your name" autofocus required pattern=".*\S.*" bind:value={name} />
      <TextField label="Organization" placeholder="Optional" bind:value={organization} />
    </div>
    <div><button class="primary large">Get started <ArrowRight /></button></div>
  </form>
</main>

<style>
  main {
    display: grid;
    flex: 1;
    padding: var(--gutter);
    overflow-y: auto;
  }

  form {
    --gap: 22px;
    max-width: 520px;
    margin: auto;
  }

  h1 {
    font-size: clamp(2rem, 5.5vw, 2.5rem);
    font-weight: 400;
  }

  p {
    font-size: 1.0625rem;
  }
</style>
