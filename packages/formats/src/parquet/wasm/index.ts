// The loops that turn Parquet's pages into CSV, in AssemblyScript. In JavaScript they take several times as long as
// the engine takes to total that CSV. ../workspace.ts is their host.
export { countOf, greatestOf, readRuns, spread } from './indexes';
export { gather, gatheredEnd } from './lines';
export { longestText, valuesEnd, word } from './words';
