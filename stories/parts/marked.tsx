import { ftsSegments } from 'react-live-sqlite';

/** A highlight or a snippet. No HTML is parsed, so stored text stays text. */
export function Marked({ text }: { text: string }) {
  return ftsSegments(text).map((segment, at) =>
    segment.isMatch ? <mark key={at}>{segment.text}</mark> : segment.text,
  );
}
