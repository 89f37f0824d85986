/** Main process: the menu bar, its shortcuts, and the menu of a right click. */
import { app, Menu, type MenuItemConstructorOptions as Item } from 'electron'
import { description, version } from '../../../package.json'
import { ICON, type Action, type AppWindow } from './window.ts'

const MAC = process.platform === 'darwin'
const LINE: Item = { type: 'separator' }

const roles = (...names: Item['role'][]): Item[] => names.map((role) => ({ role }))
const only = (condition: boolean, ...items: Item[]): Item[] => (condition ? items : [])

function menuBar(window: AppWindow): Item[] {
  const item = (action: Action, label: string, keys?: string): Item => ({
    id: action,
    label,
    accelerator: keys && `CmdOrCtrl+${keys}`,
    click: () => void window.choose(action),
  })
  const settings = [LINE, item('settings', 'Settings…', ','), LINE]

  return [
    ...only(MAC, {
      label: app.name,
      submenu: [
        ...roles('about'),
        ...settings,
        ...roles('services', 'hide', 'hideOthers', 'unhide'),
        LINE,
        ...roles('quit'),
      ],
    }),
    {
      label: '&File',
      submenu: [
        item('new-plan', 'New Plan', 'N'),
        item('open-plan', 'Open Plan File…', 'O'),
        item('join', 'Join a Plan…', 'J'),
        ...(MAC ? [LINE, ...roles('close')] : [...settings, ...roles('close', 'quit')]),
      ],
    },
    {
      label: '&Edit',
      // No roles for these two: the page undoes painting as well as typing.
      submenu: [
        item('undo', 'Undo', 'Z'),
        item('redo', 'Redo', process.platform === 'win32' ? 'Y' : 'Shift+Z'),
        LINE,
        ...roles('cut', 'copy', 'paste', 'selectAll'),
      ],
    },
    {
      label: '&View',
      submenu: [
        item('home', 'All Plans', 'Shift+H'),
        LINE,
        ...roles('resetZoom', 'zoomIn', 'zoomOut', 'togglefullscreen'),
        ...only(!app.isPackaged, LINE, ...roles('reload', 'toggleDevTools')),
      ],
    },
    ...only(MAC, { role: 'windowMenu' }),
    {
      label: '&Help',
      role: 'help',
      submenu: [
        item('help-guide', 'User Guide'),
        item('help-relay', 'Running a Relay'),
        ...only(!MAC, LINE, ...roles('about')),
      ],
    },
  ]
}

export function installMenus(window: AppWindow): void {
  app.setAboutPanelOptions({
    applicationName: app.name,
    applicationVersion: version,
    copyright: description,
    iconPath: ICON,
  })
  Menu.setApplicationMenu(Menu.buildFromTemplate(menuBar(window)))

  window.on('opened', (native) =>
    native.webContents.on('context-menu', (_event, { isEditable, selectionText }) => {
      const items = isEditable
        ? roles('cut', 'copy', 'paste', 'selectAll')
        : only(selectionText !== '', ...roles('copy'))
      if (items.length > 0) Menu.buildFromTemplate(items).popup({ window: native })
    }),
  )
}
