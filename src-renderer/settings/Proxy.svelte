<script lang="ts">
  import { untrack } from 'svelte'
  import type { ConnectionView } from '../../shared/api/connection.ts'
  import { getApp } from '../app/state.svelte.ts'
  import Callout from '../ui/Callout.svelte'
  import Section from '../ui/Section.svelte'
  import TextField from '../ui/TextField.svelte'

  const SOURCES: Record<ConnectionView['source'], string> = {
    flag: 'Given with --proxy',
    settings: 'Set here',
    environment: 'From HTTPS_PROXY',
    system: 'As the system says',
    none: 'None is in use',
  }

  const app = getApp()
  const { source, url, username, needsLogin } = $derived(app.home.connection)
  const form = $state(
    untrack(() => ({
      url: source === 'settings' ? (url ?? '') : '',
      username: username ?? '',
      password: '',
    })),
  )
  let open = $state(false)
  $effect(() => {
    if (needsLogin) open = true
  })

  async function save(event: Event): Promise<void> {
    event.preventDefault()
    const proxy = {
      url: form.url.trim() || undefined,
      username: form.username.trim() || undefined,
      password: form.password || undefined,
    }
    if (!(await app.send('setProxy', proxy))) return
    form.password = ''
    app.say('Saved.')
  }
</script>

<Section heading="Proxy" note="{SOURCES[source]}{url ? `: ${url}` : '.'}">
  {#if needsLogin}<Callout><p>The proxy asks for a user name and a password.</p></Callout>{/if}
  <details bind:open>
    <summary>Set a proxy or its password</summary>
    <form class="stack" onsubmit={save}>
      <TextField
        label="Proxy address"
        hint="Leave it empty to follow the system."
        placeholder="http://proxy.example.org:3128"
        maxlength={400}
        spellcheck="false"
        bind:value={form.url}
      />
      <div class="fields">
        <TextField label="Proxy user name" spellcheck="false" bind:value={form.username} />
        <TextField
          label="Proxy password"
          type="password"
          maxlength={400}
          placeholder={username ? 'Unchanged' : ''}
          bind:value={form.password}
        />
      </div>
      <div><button>Save the proxy</button></div>
    </form>
  </details>
</Section>
