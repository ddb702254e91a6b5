import type { DeltaResult, HistoryAction } from '../../../src/contract/history/requests.js';
import type { Task } from '../../transfer/task.js';
import { receive } from '../arrivals.js';
import { countConflicts } from '../conflicts.js';
import type { Context } from '../context.js';
import { Placer } from '../placing/placer.js';
import { checkCanExchange, noteExchange } from './exchange.js';
import { readDelta } from './read-delta.js';

export async function importDelta(
  context: Context,
  { source, maxBytes, conflicts }: HistoryAction & { action: 'importDelta' },
  task: Task,
): Promise<DeltaResult> {
  checkCanExchange(context);
  const { store } = context;
  const placer = new Placer(context, 'arrive');
  const counts = { changed: 0, unchanged: 0 };
  await readDelta(source, maxBytes, task, (row) => {
    counts[receive(store, placer, store.get(row.id), row, conflicts) ? 'changed' : 'unchanged']++;
  });
  placer.settle();
  noteExchange(context, 'in');
  return { ...counts, conflicts: countConflicts(context) };
}
