const TEXTS = import.meta.glob<string>('/stories/**/*.{ts,tsx,sql,css}', {
  query: '?raw',
  import: 'default',
  eager: true,
});

export interface SourceFile {
  /** From the `stories` folder. */
  path: string;
  text: string;
}

const FILES = Object.entries(TEXTS).map(([path, text]) => ({
  path: path.replace('/stories/', ''),
  text,
}));

export const STORY_FILES = FILES.filter(({ path }) => path.endsWith('.stories.tsx'));

/** Any quoted relative path, so that a worker's URL and a glob count as imports too. */
const RELATIVE_PATH = /'(\.\.?\/[^'?]+)[^']*'/g;
const CALLS_A_QUERY_HOOK = /\buse\w*Quer(y|ies|yOne)[<(]/;

/** The story file with this title, and every file that it leads to, the most telling first. */
export function sourceFilesOf(title: string): SourceFile[] {
  const found = new Set(STORY_FILES.filter(({ text }) => text.includes(`title: '${title}'`)));
  // A set's iterator also visits what is added on the way.
  for (const file of found) importsOf(file).forEach((imported) => found.add(imported));
  return [...found]
    .filter((file) => !file.path.startsWith('source/') || STORY_FILES.includes(file))
    .sort((a, b) => placeOf(a) - placeOf(b));
}

function importsOf({ path, text }: SourceFile): SourceFile[] {
  return [...text.matchAll(RELATIVE_PATH)].flatMap(([, specifier]) => {
    const target = new URL(specifier!, `file:///${path}`).pathname.slice(1);
    const pattern = target.replaceAll('.', '\\.').replace('*', '[^/]*').replace(/js$/, 'tsx?');
    return FILES.filter((file) => new RegExp(`^${pattern}$`).test(file.path));
  });
}

function placeOf(file: SourceFile): number {
  if (file.path.endsWith('.css')) return 3;
  if (STORY_FILES.includes(file)) return 2;
  return CALLS_A_QUERY_HOOK.test(file.text) ? 0 : 1;
}
