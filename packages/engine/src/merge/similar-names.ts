import { isAscii } from 'node:buffer';
import type { ReadOptions, Warning } from '@tallyline/contracts';
import { partsOf } from '../groups/group-keys.ts';
import type { Keys } from '../groups/keys.ts';
import { foldName, isDitto } from '../values/names.ts';
import { counted, quoted } from '../wording.ts';

/** Letter case is already gone from the names, so two that fold alike differ in one of these. */
const FOLDS_FURTHER = /[`´‘’‛ʼ′\uff01-\uffeeıİßςµ]/;
const MAX_NAMES_COMPARED = 100_000;

/** Names that were totalled apart, but that a reader would take for one. */
export function similarNames({ normalize, blankNames }: ReadOptions, departments: Keys): Warning[] {
  const bytes = departments.text.subarray(0, departments.bytes);
  if (isAscii(bytes) && !['`', '"', "''", '-do-'].some((mark) => bytes.includes(mark))) return [];
  const unusual = new Map<string, string>();
  let ditto: string | undefined;
  for (const key of departments) {
    ditto ??= partsOf(key).find(isDitto);
    if (unusual.size < MAX_NAMES_COMPARED && FOLDS_FURTHER.test(key)) unusual.set(foldName(key), key);
  }

  const warnings: Warning[] = [];
  const pairs = normalize === 'none' || unusual.size === 0 ? [] : pairsIn(departments, unusual);
  if (pairs[0]) {
    const example = pairs[0].map((key) => quoted(partsOf(key).join(' / '))).join(' and ');
    const message = `Totalled apart ${counted(pairs.length, 'pair')} of names that look alike, such as ${example}. Set normalize to "fold" to join them.`;
    warnings.push({ code: 'SIMILAR_NAMES', message, choices: [{ option: 'normalize', candidates: ['fold'] }] });
  }
  if (ditto !== undefined && blankNames !== 'fill') {
    const message = `The ditto mark ${ditto} was totalled as a name. Set blankNames to "fill" to take the name above.`;
    warnings.push({ code: 'SIMILAR_NAMES', message, choices: [{ option: 'blankNames', candidates: ['fill'] }] });
  }
  return warnings;
}

function pairsIn(departments: Keys, byFolded: Map<string, string>): string[][] {
  const pairs: string[][] = [];
  for (const key of departments) {
    const other = byFolded.get(foldName(key)) ?? key;
    if (other !== key) pairs.push([key, other]);
  }
  return pairs;
}
