/** Far more than fit beside any bar. A name may be megabytes long. */
const MOST_CHARACTERS = 120;

const ruler = document.createElement('canvas').getContext('2d');

/** The pixels that a label takes in a chart. Text in SVG is neither wrapped nor shortened by the browser. */
export function labelWidth(text: string): number {
  if (!ruler) return text.length * 13;
  ruler.font = `13px ${getComputedStyle(document.body).fontFamily}`;
  // Charts set all digits equally wide, which a canvas cannot.
  return ruler.measureText(text.replace(/[\d-]/g, '0')).width * 1.04;
}

export function fitLabel(text: string, room: number): string {
  if (labelWidth(text) <= room) return text;
  const kept = [...text.slice(0, MOST_CHARACTERS)];
  while (kept.length > 1 && labelWidth(`${kept.join('')}…`) > room) kept.pop();
  return `${kept.join('').trimEnd()}…`;
}
