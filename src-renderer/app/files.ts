/** Files that the user picks or drops. */
import { base64 } from '@scure/base'
import { readPlan } from '../../shared/plan/document.ts'
import { InputError } from '../../shared/errors.ts'
import { LIMITS } from '../../shared/limits.ts'
import type { Plan } from '../../shared/plan/plan.ts'
import { fileName } from '../../shared/words/text.ts'
import type { App } from './state.svelte.ts'

function pick(accept: string, multiple: boolean, use: (files: File[]) => void): void {
  const input = Object.assign(document.createElement('input'), { type: 'file', accept, multiple })
  input.addEventListener('change', () => use([...(input.files ?? [])]))
  input.click()
}

async function bytesOf(file: File, limit: number): Promise<Uint8Array> {
  if (file.size > limit)
    throw new InputError(`${file.name}: the file is larger than the limit of ${limit / 2 ** 20} MB`)
  return new Uint8Array(await file.arrayBuffer())
}

async function openPlan(app: App, file: File): Promise<void> {
  app.route = { screen: 'editor', source: readPlan(await bytesOf(file, LIMITS.documentBytes), file.name) }
}

async function addCalendar(app: App, file: File): Promise<void> {
  const name = file.name.slice(0, LIMITS.text)
  const path = app.shell.pathOf(file)
  await app.api.call(
    'addCalendar',
    path ? { name, path } : { name, base64: base64.encode(await bytesOf(file, LIMITS.calendarBytes)) },
  )
  app.say(`Added ${name}.`)
}

/** A .json file is a plan, and any other a calendar. One bad file does not hold up the rest. */
export function openFiles(app: App, files: File[]): Promise<boolean> {
  return app.attempt(async () => {
    const failures: string[] = []
    for (const file of files) {
      const open = /\.json$/i.test(file.name) && !app.page ? openPlan : addCalendar
      await open(app, file).catch((error: Error) => failures.push(error.message))
    }
    if (failures.length > 0) throw new InputError(failures.join('\n'))
  })
}

export function pickCalendars(app: App): void {
  pick('.ics,.ical,.ifb,.vcs,.zip,.eml,text/calendar', true, (files) => openFiles(app, files))
}

export function pickPlan(app: App): void {
  pick('.json,application/json', false, ([file]) => file && app.attempt(() => openPlan(app, file)))
}

export function savePlan(app: App, plan: Plan): Promise<boolean> {
  const text = `${JSON.stringify(plan, null, 2)}\n`
  return app.attempt(() => app.shell.saveFile(fileName(plan.title, 'json'), text))
}
