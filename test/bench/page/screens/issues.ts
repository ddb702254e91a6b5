// The data of an issue tracker. A row follows from its id, so a million of them need no memory here.

export type Named = { id: number; name: string };

export type Issue = {
  id: number;
  project: number;
  assignee: number;
  status: string;
  title: string;
  points: number;
  modified: number;
};

export type Change = Pick<Issue, 'status' | 'title' | 'points' | 'modified'>;

export const BOARD_STATUS = 'open';
export const SEARCH_WORD = 'crash';
/** The list shows the projects up to this one: 6% of the rows. */
export const LISTED_PROJECTS = 3;
export const PAGE_SIZE = 50;

const STATUSES = ['backlog', 'closed', BOARD_STATUS, 'review', 'started'];
/** Above the largest table's size, so that no two rows were modified at the same time. */
const PRIME = 1_000_003;

const named = (count: number, kind: string): Named[] =>
  Array.from({ length: count }, (_, index) => ({ id: index + 1, name: `${kind} ${index + 1}` }));

export const USERS = named(200, 'User');
export const PROJECTS = named(50, 'Project');

/** A number below `limit`, which owes nothing to the id's other draws. */
function draw(id: number, salt: number, limit: number): number {
  const mixed = Math.imul(id * 8 + salt, 0x9e3779b1);
  return (Math.imul(mixed ^ (mixed >>> 15), 0x2c1b3c6d) >>> 8) % limit;
}

function generateIssue(id: number): Issue {
  return {
    id,
    project: 1 + draw(id, 0, PROJECTS.length),
    assignee: 1 + draw(id, 1, USERS.length),
    status: STATUSES[draw(id, 2, STATUSES.length)]!,
    title: `Look into the ${draw(id, 3, 50) ? 'delay' : SEARCH_WORD} of report ${id}`,
    points: 1 + draw(id, 4, 13),
    modified: (id * 618_041) % PRIME,
  };
}

/** What the table should hold. */
export class Issues {
  readonly #count: number;
  readonly #edited = new Map<number, Issue>();
  #draws = 0;

  constructor(count: number) {
    this.#count = count;
  }

  *[Symbol.iterator](): Generator<Issue> {
    for (let id = 1; id <= this.#count; id++) yield this.#get(id);
  }

  /** An edit that changes all five screens, so that each is timed with the same write. */
  planEdit(): [id: number, change: Change] {
    return this.#plan(({ project }) => project <= LISTED_PROJECTS);
  }

  /** The same write, to a row that `planEdit` does not need: a small table has few of those. */
  planWarmUp(): [id: number, change: Change] {
    return this.#plan(({ project }) => project > LISTED_PROJECTS);
  }

  #plan(isWanted: (issue: Issue) => boolean): [id: number, change: Change] {
    for (;;) {
      const issue = this.#get(1 + draw(++this.#draws, 5, this.#count));
      if (issue.status === BOARD_STATUS || !isWanted(issue)) continue;
      const change = {
        status: BOARD_STATUS,
        title: `Mend the ${SEARCH_WORD} of report ${issue.id}`,
        points: issue.points + 1,
        modified: PRIME + this.#draws,
      };
      this.#edited.set(issue.id, { ...issue, ...change });
      return [issue.id, change];
    }
  }

  #get(id: number): Issue {
    return this.#edited.get(id) ?? generateIssue(id);
  }
}
