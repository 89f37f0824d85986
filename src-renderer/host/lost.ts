/** Covers the page once its engine is gone, since all that it shows is then out of date. */
import './lost.css'

function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
): HTMLElementTagNameMap[Tag] {
  return Object.assign(document.createElement(tag), properties)
}

export function reportLoss(reason: string): void {
  const dialog = element('dialog', {
    className: 'engine-lost card stack',
    oncancel: (event) => event.preventDefault(),
  })
  dialog.setAttribute('role', 'alertdialog')
  dialog.setAttribute('aria-labelledby', 'engine-lost-title')
  dialog.setAttribute('aria-describedby', 'engine-lost-reason')
  dialog.append(
    element('h2', { id: 'engine-lost-title', textContent: 'Tacit has stopped' }),
    element('p', { id: 'engine-lost-reason', className: 'muted', textContent: reason }),
    element('button', { className: 'primary', textContent: 'Try again', onclick: () => location.reload() }),
  )
  document.body.append(dialog)
  dialog.showModal()
}
