export interface SumFlags {
  json?: boolean;
  rejects?: string;
  threads?: number;
}
