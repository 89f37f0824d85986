/** Where each provider keeps what Tacit needs in order to read a calendar. */
interface Provider {
  name: string
  /** An address can only be read. An account also takes the agreed times. */
  way: 'address' | 'account' | 'file'
  steps: string[]
  /** Of an account, where it is the same for everyone. */
  server?: string
}

export const PROVIDERS: Provider[] = [
  {
    name: 'Google',
    way: 'address',
    steps: [
      'In Google Calendar on the web, open Settings and choose your calendar on the left.',
      'Under “Integrate calendar”, copy the “Secret address in iCal format”.',
      'If it is not there, your administrator has turned it off. Add a file instead.',
    ],
  },
  {
    name: 'Outlook',
    way: 'address',
    steps: [
      'In Outlook on the web, open Settings, Calendar, Shared calendars.',
      'Under “Publish a calendar”, choose yours. “Can view when I’m busy” is enough.',
      'Press Publish, and copy the ICS link.',
    ],
  },
  {
    name: 'iCloud',
    way: 'account',
    server: 'caldav.icloud.com',
    steps: [
      'At account.apple.com, open Sign-In and Security, App-Specific Passwords, and make one.',
      'Give it here with your Apple Account’s e-mail address. Your usual password does not work.',
    ],
  },
  {
    name: 'Fastmail',
    way: 'account',
    server: 'caldav.fastmail.com',
    steps: [
      'In Fastmail, open Settings, Privacy & Security, and make an app password for calendars (CalDAV).',
      'Give it here with your Fastmail address.',
    ],
  },
  {
    name: 'CalDAV',
    way: 'account',
    steps: [
      'For Nextcloud, give the address at which you sign in, and an app password from Settings, Security.',
      'For any other service, look for “CalDAV” in its help.',
    ],
  },
  {
    name: 'File',
    way: 'file',
    steps: [
      'Google: Settings, Import & export, Export.',
      'Apple Calendar: File, Export, Export…',
      'Outlook for Windows: File, Save Calendar.',
    ],
  },
]
