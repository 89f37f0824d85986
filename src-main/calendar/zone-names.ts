/** What a TZID means when the file does not define it. */
import { IANA_ALIAS_MAP, WINDOWS_TO_IANA_MAP } from 'windows-iana'
import { DAY } from '../../shared/time/time.ts'
import { isZone, zoneNamed } from '../../shared/time/zones.ts'
import { readOffset } from './values.ts'
import { fixedZone, type Zone } from './zone.ts'

interface NamedZone {
  zone: Zone
  /** How it was read, where the name leaves doubt. */
  guess?: string
}

/** Cities and regions in Windows' labels that name no zone, and Windows zones whose usual city has since left them. */
const REGIONS: Record<string, string> = {
  "nuku'alofa": 'Pacific/Tongatapu',
  'abu dhabi': 'Asia/Dubai',
  'aleutian islands': 'America/Adak',
  astana: 'Asia/Almaty',
  'baja california': 'America/Tijuana',
  beijing: 'Asia/Shanghai',
  'bougainville island': 'Pacific/Bougainville',
  brasilia: 'America/Sao_Paulo',
  'cabo verde is.': 'Atlantic/Cape_Verde',
  'cape verde is.': 'Atlantic/Cape_Verde',
  'central asia': 'Asia/Bishkek',
  'central time (mexico)': 'America/Mexico_City',
  'city of buenos aires': 'America/Buenos_Aires',
  'coordinated universal': 'UTC',
  'indiana (east)': 'America/Indianapolis',
  'international date line west': 'Etc/GMT+12',
  japan: 'Asia/Tokyo',
  'kiritimati island': 'Pacific/Kiritimati',
  kyiv: 'Europe/Kiev',
  'lord howe island': 'Australia/Lord_Howe',
  'marquesas islands': 'Pacific/Marquesas',
  'mountain (mexico)': 'America/Mazatlan',
  'mountain time (mexico)': 'America/Mazatlan',
  'norfolk island': 'Pacific/Norfolk',
  osaka: 'Asia/Tokyo',
  'petropavlovsk-kamchatsky': 'Asia/Kamchatka',
  'port louis': 'Indian/Mauritius',
  'saint pierre and miquelon': 'America/Miquelon',
  salvador: 'America/Bahia',
  'solomon is.': 'Pacific/Guadalcanal',
  'sri jayawardenepura': 'Asia/Colombo',
  'west central africa': 'Africa/Lagos',
}

/** What Windows and others call a zone in other languages. A name that is not here is warned of. */
const TRANSLATED: [RegExp, string][] = [
  [
    /^(mitteleuropäische (sommer|normal|standard)?zeit|west-europa \((standaard|zomer)tijd\))$/,
    'Europe/Berlin',
  ],
  [
    /^(heure (normale |d['’]été )?d['’]europe centrale|(paris, madrid|europe de l['’]ouest)( \(heure d['’]été\))?)$/,
    'Europe/Paris',
  ],
  [/^hora (estándar|de verano) (romance|de europa central)$/, 'Europe/Madrid'],
  [/^ora (solare|legale) europa occidentale$/, 'Europe/Rome'],
  [/^środkowoeuropejski czas (stand\.|standardowy|letni)$/, 'Europe/Warsaw'],
  [/^hora oficial do brasil$/, 'America/Sao_Paulo'],
  [/^rtz 2 \((зима|лето)\)$/, 'Europe/Moscow'],
  [/^(東京 ?\(標準時\)|日本標準時)$/, 'Asia/Tokyo'],
  [/^中国标准时间$/, 'Asia/Shanghai'],
  [/^대한민국 표준시$/, 'Asia/Seoul'],
]

/** Abbreviations mean different zones in different countries, and EST is often written all year round. */
const ABBREVIATIONS: [RegExp, string][] = [
  [/^E[SD]?T$/i, 'America/New_York'],
  [/^C[SD]?T$/i, 'America/Chicago'],
  [/^M[SD]?T$/i, 'America/Denver'],
  [/^P[SD]?T$/i, 'America/Los_Angeles'],
  [/^BST$/i, 'Europe/London'],
  [/^(CEST|MES?Z)$/i, 'Europe/Berlin'],
  [/^AE[SD]T$/i, 'Australia/Sydney'],
  [/^IST$/i, 'Asia/Kolkata'],
  [/^JST$/i, 'Asia/Tokyo'],
]

function regionKey(name: string): string {
  return name
    .toLowerCase()
    .replaceAll('_', ' ')
    .replace(/ (standard|daylight|summer) time| time$/, '')
    .trim()
}

/** Later entries win: cities of the zone database, then Windows names, then the list above. */
const ZONES_BY_REGION = new Map<string, string>([
  ...IANA_ALIAS_MAP.flatMap(({ alias }) =>
    alias
      .filter((name) => name.includes('/') && !name.startsWith('Etc/'))
      .map((name) => [regionKey(name.slice(name.lastIndexOf('/') + 1)), alias[0]] as const),
  ),
  ...WINDOWS_TO_IANA_MAP.filter(({ territory }) => territory === '001').map(
    ({ windowsName, iana }) => [regionKey(windowsName), iana[0]] as const,
  ),
  ...Object.entries(REGIONS),
])

/** A name like Europe/Berlin, also behind a maker's prefix such as /mozilla.org/20050126_1/. */
export function databaseName(tzid: string): string | undefined {
  const parts = tzid.replaceAll(' ', '_').split('/')
  return [3, 2]
    .map((count) => parts.slice(-count).join('/'))
    .find((name) => /^[a-z]+\/[\w/+-]+$/i.test(name) && isZone(name))
}

/** The database's name for one of Windows' own, such as "Pacific Standard Time". */
export function windowsZone(tzid: string): string | undefined {
  return / Standard Time$/i.test(tzid) ? zoneOfRegion(tzid) : undefined
}

/** A label's offset is checked in the year around `near`. */
export function namedZone(tzid: string, near: number): NamedZone | undefined {
  if (/^(Z|UTC?|GMT|tzone:\/\/Microsoft\/Utc)$/i.test(tzid)) return { zone: fixedZone(0) }
  if (/^([CEMW]ET|[ECMP]ST\d[ECMP]DT)$/i.test(tzid) && isZone(tzid)) return { zone: zoneNamed(tzid) }
  const abbreviated = ABBREVIATIONS.find(([pattern]) => pattern.test(tzid))?.[1]
  if (abbreviated) return { zone: zoneNamed(abbreviated), guess: abbreviated }

  // Outlook numbers a zone that it has met before, as in "Eastern Standard Time 1".
  const known =
    zoneOfRegion(tzid) ??
    zoneOfRegion(tzid.replace(/(?<=Time) \d+$/, '')) ??
    TRANSLATED.find(([pattern]) => pattern.test(tzid.normalize().toLowerCase()))?.[1]
  if (known) return { zone: zoneNamed(known) }

  // A label as Windows shows it, in any language: "(UTC+01:00) Amsterdam, Berlin, Bern, Rom".
  const [, sign, digits, label] = /^\(?(?:UTC|GMT)? ?(?:([+-]) ?([\d:.]+))?\)? ?(.*)$/i.exec(tzid) ?? []
  const offset = sign ? readOffset(sign + digits) : /^\((UTC|GMT)\)/i.test(tzid) ? 0 : undefined
  if (offset !== undefined && /^(Coordinated Universal Time.*)?$/.test(label))
    return { zone: fixedZone(offset) }

  const regions = [label ?? '', ...(label ?? '').split(/[,;:()/]/)]
  const zones = regions.flatMap((region) => zoneOfRegion(region.trim()) ?? []).map(zoneNamed)
  const seasons = [0, 91, 182, 273].map((days) => near + days * DAY)
  if (offset === undefined) {
    const agree = zones.every((zone) => seasons.every((instant) => zone(instant) === zones[0](instant)))
    // With no offset to check it against, one word is too little: "Eastern Time (Australia)".
    const enough = zones.length > (/\(US/i.test(tzid) ? 0 : 1)
    return enough && agree && !sign ? { zone: zones[0] } : undefined
  }
  // The label gives the standard offset, which is the lower one.
  const zone = zones.find((each) => Math.min(...seasons.map(each)) === offset)
  return zone ? { zone } : { zone: fixedZone(offset), guess: `UTC${sign ? sign + digits : ''} all year` }
}

function zoneOfRegion(region: string): string | undefined {
  const name = ZONES_BY_REGION.get(regionKey(region))
  return name !== undefined && isZone(name) ? name : undefined
}
