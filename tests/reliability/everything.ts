import { apiAt } from './scene.ts';

/** All that the API tells of every job, newest first, with each download's text in place of its link. */
export async function everythingOf(url) {
  const api = apiAt(url);
  const read = async ({ downloadUrl, rejectsUrl, ...job }) => {
    if (!downloadUrl) return { job };
    const page = async (path) => (await api.json(`/analysis/${job.id}${path}`)).data;
    return {
      job,
      result: await api.download(job.id),
      departments: await Promise.all(['department', 'total', '-total'].map((sort) => page(`?sort=${sort}`))),
      ...(rejectsUrl && { rejects: [await api.download(job.id, 'rejects'), await page('/rejects')] }),
      ...(job.options.period && {
        trend: [await api.download(job.id, 'trend'), await page('/trend'), await page('/trend?top=1')],
      }),
    };
  };
  return Promise.all((await api.json('/jobs')).jobs.map(read));
}
