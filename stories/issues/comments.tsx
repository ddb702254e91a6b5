import { useState, type FormEvent } from 'react';
import { sql, useInfiniteQuery, useMutation } from 'react-live-sqlite';
import { ErrorMessage } from '../parts/error-message.js';
import type { Comment } from './schema.js';

/** A page is the comments just before an id, or all those from an id on. */
type Cursor = { before: number } | { from: number };

type Listed = Comment & { hasOlder: 0 | 1 };

const PAGE = 8;

export function Comments({ issue }: { issue: number }) {
  const ofIssue = sql`
    SELECT *, id > (SELECT min(id) FROM comments WHERE issue = ${issue}) AS hasOlder
    FROM comments WHERE issue = ${issue}`;
  const { data, error, hasPreviousPage, fetchPreviousPage } = useInfiniteQuery<Listed, Cursor>({
    query: (cursor) =>
      'from' in cursor
        ? sql`${ofIssue} AND id >= ${cursor.from} ORDER BY id`
        : sql`SELECT * FROM (${ofIssue} AND id < ${cursor.before} ORDER BY id DESC LIMIT ${PAGE}) ORDER BY id`,
    initialPageParam: { before: Infinity },
    // The newest page then grows, and a new comment pushes no loaded one out.
    getAnchorPageParam: (page) => ({ from: page[0]!.id }),
    getPreviousPageParam: ([first]) => (first?.hasOlder ? { before: first.id } : undefined),
  });

  const [text, setText] = useState('');
  const add = useMutation(
    (body: string) => sql`INSERT INTO comments ${sql.values({ issue, body })}`,
    {
      onError: (_, body) => setText((typed) => typed || body),
    },
  );
  function send(event: FormEvent) {
    event.preventDefault();
    add.mutate(text.trim());
    setText('');
  }

  return (
    <section className="card comments">
      <h2>Comments</h2>
      <ErrorMessage error={error ?? add.error} />
      <div className="comment-scroller" role="group" aria-label="Comments so far" tabIndex={0}>
        <ol>
          {data?.pages.flat().map(({ id, body }) => (
            <li key={id}>{body}</li>
          ))}
          {add.isPending && <li className="muted">{add.variables}</li>}
        </ol>
        {hasPreviousPage && (
          <button className="button soft" onClick={() => void fetchPreviousPage()}>
            Show earlier
          </button>
        )}
      </div>
      <form onSubmit={send}>
        <input
          aria-label="Comment"
          placeholder="Add a comment"
          value={text}
          onChange={(event) => setText(event.target.value)}
        />
        <button className="button" disabled={!text.trim()}>
          Send
        </button>
      </form>
    </section>
  );
}
