<!-- @component A message with which to ask someone who has a server for a relay. -->
<script lang="ts">
  import { getApp } from '../app/state.svelte.ts'
  import { openDraft } from '../mail/open-draft.ts'
  import { Copy, Download, Mail } from '../ui/icons.ts'
  import { PAGES } from './pages.ts'

  const subject = 'Could you set up a relay for Tacit?'
  const body = [
    'I would like to use Tacit to agree on meeting times with people outside our network. It needs a small server, a relay, which cannot read anyone’s answers by itself. Could you set one up?',
    [
      '1. Take a Linux machine with Node 20.19 or later and Caddy, a DNS name, and port 443 open.',
      '2. In a copy of Tacit’s source, run “npm ci”, and install dist/tacit.cjs with the service file and the Caddyfile from deploy/.',
      '3. Send me the link that “tacit relay --setup-link” prints.',
    ].join('\n'),
    'The exact commands are in docs/relay.md there, and in Tacit under Help, “Running a relay”.',
  ].join('\n\n')

  const app = getApp()

  async function copy(): Promise<void> {
    if (await app.attempt(() => app.shell.copy(body))) app.say('Copied. Paste it into an e-mail or a chat.')
  }
  const write = (): unknown => openDraft(app, { subject, body })
  const save = (): unknown => app.attempt(() => app.shell.saveFile('Running a relay.md', PAGES.relay.source))
</script>

<p>Forward this to your IT department, or to anyone with a server.</p>
<blockquote class="small">{body}</blockquote>
<div class="row">
  <button type="button" onclick={copy}><Copy /> Copy the message</button>
  <button type="button" onclick={write}><Mail /> Write an e-mail</button>
  <button type="button" onclick={save}><Download /> Save the full steps</button>
</div>

<style>
  blockquote {
    margin: 0;
    padding: 10px 12px;
    border-radius: var(--radius);
    background: var(--paper);
    white-space: pre-line;
  }
</style>
