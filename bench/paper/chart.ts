/** A line chart over density, with a logarithmic vertical axis, as SVG. */

export interface Line {
  name: string
  colour: string
  /** Drawn dashed and without marks: one measurement stands for every density. */
  level: boolean
  /** By density. The line joins the means, and each sample is a small mark. */
  points: { density: number; mean: number; samples: number[] }[]
}

export interface Chart {
  title: string
  subtitle: string
  /** Names a power of ten on the axis. */
  label: (value: number) => string
  lines: Line[]
}

const WIDTH = 720
const HEIGHT = 440
const LEFT = 84
const RIGHT = 584
const TOP = 70
const BOTTOM = 384
const NAME_HEIGHT = 15

export function drawChart({ title, subtitle, label, lines }: Chart): string {
  const points = lines.flatMap((line) => line.points)
  const logs = points.flatMap(({ samples }) => samples.map(Math.log10))
  const low = Math.floor(Math.min(...logs))
  const high = Math.floor(Math.max(...logs)) + 1
  const x = (density: number): number => round(LEFT + 16 + ((density - 0.1) / 0.8) * (RIGHT - LEFT - 32))
  const y = (value: number): number =>
    round(BOTTOM - ((Math.log10(value) - low) / (high - low)) * (BOTTOM - TOP))

  const grid = Array.from({ length: high - low + 1 }, (_, at) => 10 ** (low + at)).flatMap((value) => [
    `<path d="M${LEFT} ${y(value)}H${RIGHT}" stroke="#e2e2e2"/>`,
    text(LEFT - 8, y(value) + 4, label(value), 'text-anchor="end"'),
  ])
  const ticks = [...new Set(points.map(({ density }) => density))].map((density) =>
    text(x(density), BOTTOM + 20, String(density), 'text-anchor="middle"'),
  )

  // Names stand beside the ends of their lines, pushed apart where those are close.
  const end = (line: Line): number => y(line.points[line.points.length - 1].mean)
  let nameAt = -Infinity
  const drawn = [...lines]
    .sort((a, b) => end(a) - end(b))
    .flatMap((line) => {
      const { name, colour, level, points } = line
      const path = points.map(({ density, mean }) => `${x(density)},${y(mean)}`).join(' ')
      const marks = (level ? [] : points).flatMap(({ density, mean, samples }) => [
        ...samples.map(
          (value) => `<circle cx="${x(density)}" cy="${y(value)}" r="2" fill="${colour}" opacity="0.4"/>`,
        ),
        `<circle cx="${x(density)}" cy="${y(mean)}" r="3.5" fill="${colour}"/>`,
      ])
      nameAt = Math.max(nameAt + NAME_HEIGHT, end(line) + 4)
      return [
        `<polyline points="${path}" fill="none" stroke="${colour}" stroke-width="2"${level ? ' stroke-dasharray="7 5"' : ''}/>`,
        ...marks,
        text(
          RIGHT + 6,
          round(nameAt),
          level ? `${name} (one run)` : name,
          `fill="${colour}" font-weight="bold"`,
        ),
      ]
    })

  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${HEIGHT}" viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" font-family="sans-serif" font-size="13" fill="#333">`,
    `<title>${title}</title>`,
    `<rect width="${WIDTH}" height="${HEIGHT}" fill="#fff"/>`,
    text(20, 28, title, 'font-size="16" font-weight="bold"'),
    text(20, 48, subtitle, 'fill="#595959"'),
    ...grid,
    ...ticks,
    text((LEFT + RIGHT) / 2, BOTTOM + 42, 'Constraint density', 'text-anchor="middle"'),
    ...drawn,
    '</svg>\n',
  ].join('\n')
}

const round = (value: number): number => Math.round(value * 10) / 10

function text(x: number, y: number, content: string, attributes: string): string {
  return `<text x="${x}" y="${y}" ${attributes}>${content}</text>`
}
