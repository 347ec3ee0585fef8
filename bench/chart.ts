export interface Speeds {
  label: string;
  /** MB/s, by program. */
  speeds: Record<string, number>;
}

const [WIDTH, LEFT, RIGHT, BAR, GAP] = [720, 170, 90, 20, 18];
const COLOURS = ['#2563eb', '#64748b', '#94a3b8', '#cbd5e1'];

/** Horizontal bars, in a group for each file. */
export function speedChart(groups: readonly Speeds[]): string {
  const fastest = Math.max(...groups.flatMap(({ speeds }) => Object.values(speeds)));
  const parts: string[] = [];
  let y = 44;
  for (const { label, speeds } of groups) {
    parts.push(`<text x="16" y="${y + 14}" font-weight="bold">${label}</text>`);
    for (const [index, [program, speed]] of Object.entries(speeds).entries()) {
      const length = Math.round((speed / fastest) * (WIDTH - LEFT - RIGHT));
      parts.push(
        `<text x="${LEFT - 8}" y="${y + 14}" text-anchor="end">${program}</text>`,
        `<rect x="${LEFT}" y="${y + 2}" width="${length}" height="${BAR - 4}" rx="2" fill="${COLOURS[index]}"/>`,
        `<text x="${LEFT + length + 6}" y="${y + 14}">${Math.round(speed).toLocaleString('en')}</text>`,
      );
      y += BAR;
    }
    y += GAP;
  }
  const title = 'Speed on one thread, in MB/s';
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${y}" font-family="sans-serif" font-size="13" fill="#0f172a">
<title>${title}</title>
<rect width="100%" height="100%" fill="#fff"/>
<text x="16" y="26" font-size="15">${title}</text>
${parts.join('\n')}
</svg>
`;
}
