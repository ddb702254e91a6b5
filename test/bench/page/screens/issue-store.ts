import type { ScreenName } from '../../catalogue.js';
import type { Change, Issue } from './issues.js';

export type LiveScreen = Exclude<ScreenName, 'none'>;
export type Rows = readonly object[];

/** What a contender does for the screens. */
export interface IssueStore {
  update(id: number, change: Change): Promise<unknown>;
  /** Gives a way to stop, which resolves when nothing of the query is left. */
  watch(screen: LiveScreen, onRows: (rows: Rows) => void): () => Promise<void>;
  /** Absent where every query is a live one. */
  read?(screen: LiveScreen): Promise<Rows>;
}

export interface IssueStoreModule {
  open(issues: Iterable<Issue>): Promise<IssueStore>;
}
