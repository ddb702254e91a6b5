// A hot reload gives a client other migrations than it was opened with. Only development uses this.

import type { Client } from './client.js';
import { markOf, warnOfEdits } from './migration-marks.js';
import { settingsOf, type DatabaseOptions } from './options.js';

type Migrations = DatabaseOptions['migrations'];

/** The marks of what has run, by `ready`, of which each open has its own. */
const applied = new WeakMap<Promise<void>, string[]>();

/** Equal for lists that read the same, though each render makes its functions anew. */
function textOf(migrations: Migrations): string {
  return JSON.stringify(migrations ?? null, (_, step) =>
    typeof step === 'function' ? [markOf(step), String(step)] : step,
  );
}

/** The client has failed, and with other migrations than these. */
export function isCorrectedBy(client: Client, migrations: Migrations): boolean {
  return client.getStatus().state === 'failed' && isEdited(client, migrations);
}

/** Warns of an edit, and has a later open or reset of a working client run the edited list. */
export function adoptEdits(client: Client, migrations: Migrations): void {
  if (!isEdited(client, migrations)) return;
  const { settings, ready } = client.life;
  if (!applied.has(ready)) applied.set(ready, settings.migrations?.map(markOf) ?? []);
  settings.migrations = settingsOf({ storage: 'memory', migrations }).migrations;
  const reset =
    settings.storage === 'memory'
      ? ' To run it, reload the page, which deletes all its data.'
      : undefined;
  warnOfEdits(settings.migrations?.map(markOf) ?? [], settings, applied.get(ready), reset);
}

export function isEdited(client: Client, migrations: Migrations): boolean {
  return textOf(client.life.settings.migrations) !== textOf(migrations);
}
