import { unsupported } from '@tallyline/csv';
import type { ZipEntry } from './zip-directory.ts';

const USUAL_WORKBOOK = /^\/?xl\/workbook\d*\.xml$/i;
/** The format lets a workbook lie in any folder of its package, and a package is known by its list of types. */
const ANY_WORKBOOK = /(^|\/)workbook\d*\.xml$/i;
const PACKAGE_TYPES = /^\/?\[Content_Types\]\.xml$/i;

/** Documents that are zip archives inside, by a part that each always has. */
const DOCUMENTS: [part: RegExp, what: string][] = [
  [/^xl\/workbook\.bin$/i, 'a binary Excel workbook (.xlsb)'],
  [/^word\/document\d*\.xml$/i, 'a Word document'],
  [/^ppt\/presentation\.xml$/i, 'a PowerPoint presentation'],
  [/^Index\/Document\.iwa$/, 'an Apple Numbers or Pages document'],
];

/** The name of the entry that lists a workbook's sheets, if the archive is a workbook. */
export function findWorkbookPart(entries: ZipEntry[]): string | undefined {
  const find = (part: RegExp): string | undefined => entries.find(({ name }) => part.test(name))?.name;
  return find(USUAL_WORKBOOK) ?? (find(PACKAGE_TYPES) && find(ANY_WORKBOOK));
}

export function classifyZip(entries: ZipEntry[]): 'xlsx' | 'ods' | 'zip' {
  const has = (part: RegExp): boolean => entries.some(({ name }) => part.test(name));
  if (findWorkbookPart(entries)) return 'xlsx';
  if (has(/^META-INF\/manifest\.xml$/) && has(/^content\.xml$/)) return 'ods';
  for (const [part, what] of DOCUMENTS) if (has(part)) throw unsupported(`The file is ${what}`);
  return 'zip';
}
