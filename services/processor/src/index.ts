export { type Processor, startProcessor } from './processor.ts';
