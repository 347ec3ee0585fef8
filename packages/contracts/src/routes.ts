import {
  AnalysisQuery,
  DownloadQuery,
  JobParams,
  JobsQuery,
  JsonUpload,
  PageQuery,
  ReportRequest,
  StatusQuery,
  TrendQuery,
  UrlUpload,
} from './requests.ts';

const params = JobParams;

/**
 * Each route's address and what it validates, to be spread into Fastify's `route()`. The OpenAPI document is built from
 * the same entries, which lets one service describe the routes of all.
 */
export const ROUTES = {
  upload: { method: 'POST', url: '/api/upload', schema: {} },
  uploadJson: { method: 'POST', url: '/api/upload/json', schema: { body: JsonUpload } },
  uploadUrl: { method: 'POST', url: '/api/upload/url', schema: { body: UrlUpload } },
  createReport: { method: 'POST', url: '/api/reports/csv', schema: { body: ReportRequest } },
  status: { method: 'GET', url: '/api/status/:id', schema: { params, querystring: StatusQuery } },
  listJobs: { method: 'GET', url: '/api/jobs', schema: { querystring: JobsQuery } },
  cancelJob: { method: 'POST', url: '/api/jobs/:id/cancel', schema: { params } },
  deleteJob: { method: 'DELETE', url: '/api/analysis/:id', schema: { params } },
  analysis: { method: 'GET', url: '/api/analysis/:id', schema: { params, querystring: AnalysisQuery } },
  trend: { method: 'GET', url: '/api/analysis/:id/trend', schema: { params, querystring: TrendQuery } },
  rejects: { method: 'GET', url: '/api/analysis/:id/rejects', schema: { params, querystring: PageQuery } },
  download: { method: 'GET', url: '/api/download/:id', schema: { params, querystring: DownloadQuery } },
  health: { method: 'GET', url: '/healthz', schema: {} },
  readiness: { method: 'GET', url: '/readyz', schema: {} },
  metrics: { method: 'GET', url: '/metrics', schema: {} },
} as const;
