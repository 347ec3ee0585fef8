import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { type ReactElement, useState } from 'react';
import { formatCount } from '../figures/format.ts';
import type { CompletedJob } from '../service/completed-job.ts';
import { service } from '../service/connection.ts';
import { capitalised, columnName } from '../text/wording.ts';
import { Card } from '../ui/card.tsx';
import { Loading } from '../ui/loading.tsx';
import { FIRST_PAGE, Pager } from '../ui/pager.tsx';
import { Problem } from '../ui/problem.tsx';
import { DownloadButton } from './download-button.tsx';

export const SKIPPED_ID = 'skipped';

const SHOWN_CHARACTERS = 200;

const excerpt = (text: string): string =>
  text.length > SHOWN_CHARACTERS ? `${text.slice(0, SHOWN_CHARACTERS)}…` : text;

export function SkippedRows({ job: { id, metrics } }: { job: CompletedJob }): ReactElement {
  const [paging, setPaging] = useState(FIRST_PAGE);
  const {
    data: reply,
    error,
    isPending,
    refetch,
  } = useQuery({
    queryKey: ['rejects', id, paging],
    queryFn: () => service().rejects(id, paging),
    placeholderData: keepPreviousData,
  });

  return (
    <Card
      id={SKIPPED_ID}
      title="Skipped rows"
      tools={<DownloadButton id={id} link="rejectsUrl" label="Download skipped rows" />}
    >
      <p className="muted">
        These are in no total. Correct them in your file and bring it again to have them counted.
        {reply &&
          reply.page.total < metrics.rowsSkipped &&
          ` Only the first ${formatCount(reply.page.total)} are listed.`}
      </p>
      {isPending && <Loading what="the skipped rows" />}
      <Problem error={error} onRetry={refetch} />
      {reply && (
        <>
          <div className="scroller">
            <table className="skipped">
              <thead>
                <tr>
                  <th className="figure">Line</th>
                  <th>Why</th>
                  <th>What it says</th>
                </tr>
              </thead>
              <tbody>
                {reply.data?.map(({ file, line, reason, column, text }) => (
                  <tr key={`${file}:${line}`}>
                    <td className="figure">{formatCount(line)}</td>
                    <th scope="row">
                      {capitalised(reason)}
                      {column && <div className="muted">in {columnName(column)}</div>}
                      {file && <div className="muted">{file}</div>}
                    </th>
                    <td>{text ? <code>{excerpt(text)}</code> : <span className="muted">Nothing</span>}</td>
                  </tr>
                ))}
              </tbody>
            </table>
          </div>
          <Pager paging={paging} total={reply.page.total} onChange={setPaging} />
        </>
      )}
    </Card>
  );
}
