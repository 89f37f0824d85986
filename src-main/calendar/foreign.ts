/** Files that people take for calendars. Each message names the format and says what to export instead. */

const OUTLOOK = 'In Outlook, use File, Save Calendar, or publish the calendar and add its ICS address'

export const APPLE_ARCHIVE =
  'this is an Apple Calendar archive (.icbu), which Tacit does not read. In Calendar, select one calendar and use ' +
  'File, Export, Export, which saves an .ics file'

/** By how the file begins, and else by its name. The first that fits decides. */
const FORMATS: [start: RegExp | undefined, name: RegExp | undefined, message: string][] = [
  [
    /^(\[\s*){1,2}"vcalendar"/i,
    undefined,
    'this is jCal (a calendar in JSON), which Tacit does not read. Export it as iCalendar (.ics) instead',
  ],
  [
    /^<[^]*urn:ietf:params:xml:ns:icalendar/,
    undefined,
    'this is xCal (a calendar in XML), which Tacit does not read. Export it as iCalendar (.ics) instead',
  ],
  [
    /^<(!doctype html|html|head|body)/i,
    undefined,
    'this is a web page, not a calendar. Save the .ics file itself',
  ],
  [
    /^\0?B\0E\0G\0I\0N/i,
    undefined,
    'this is UTF-16 text with no byte-order mark. Save the file with the encoding UTF-8',
  ],
  [/^SQLite format 3[^]*CalendarItem/, /\.icbu(\.zip|[\\/].*)?$|Calendar\.sqlitedb$/i, APPLE_ARCHIVE],
  [/^!BDN/, /\.(pst|ost|olm)$/i, `this is an Outlook data file, which Tacit does not read. ${OUTLOOK}`],
  [
    undefined,
    /\.msg$/i,
    'this is an Outlook message (.msg), which Tacit does not read. Save it as .ics or .eml',
  ],
  [
    /^(sep=.\s+)?("?Subject"?[,;\t]|("[^"\r\n]*"[,;\t]){4})/i,
    /\.csv$/i,
    `this is a CSV file, as Outlook exports, which gives neither time zones nor a fixed order of dates. ${OUTLOOK}`,
  ],
]

export function foreignFormat(name: string, text: string): string | undefined {
  const start = text.slice(0, 65_536).trimStart()
  return (FORMATS.find(([begins]) => begins?.test(start)) ??
    FORMATS.find(([, named]) => named?.test(name)))?.[2]
}
