export interface UploadFlags {
  url: string;
  apiKey?: string;
  out: string;
  concurrency: number;
  retryFor: number;
  together?: boolean;
  json?: boolean;
}
