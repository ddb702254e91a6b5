// What an open and an import do about a client's search indexes.

import { knownIndexes, type KnownIndex } from '../../addon-api.js';
import { definitionOf, type IndexPlan } from './build-index.js';
import { setUpIndex, warnIfSkipped } from './planned-index.js';

type IndexSet = ReturnType<KnownIndex['setOf']>;

interface PlannedIndex extends KnownIndex {
  plan: IndexPlan;
}

export function knownIndexOf(plan: IndexPlan): PlannedIndex {
  const definition = `${definitionOf(plan)} ${plan.table}`;
  return { name: plan.name.toLowerCase(), definition, plan, setOf };
}

const setOf: KnownIndex['setOf'] = ({ migrations, searchIndexes }) => {
  const steps = migrations ?? [];
  const all = [
    ...steps.flatMap((step) => knownIndexes.get(step as object) ?? []),
    ...searchIndexes,
  ];
  // For each name, the definition that counts.
  const latest = [...new Map(all.map((index) => [index.name, index as PlannedIndex])).values()];

  const build: IndexSet['build'] = async (tx, mayWrite) => {
    for (const index of latest) {
      await setUpIndex(tx, index.plan, searchIndexes.includes(index), mayWrite);
    }
  };
  const adviceOnGap: IndexSet['adviceOnGap'] = (applied, at) => {
    const name = /^index \w+ ([^]*)/.exec(applied[at] ?? '')?.[1];
    if (!searchIndexes.some((index) => index.name === name)) return undefined;
    return (
      `the search index ${name} was applied as migrations[${at}], and is now in searchIndexes. ` +
      "Put '' in that place, so that the later ones keep theirs."
    );
  };

  return {
    build,
    setUp: (run, mayWrite) =>
      run(async (tx, { userVersion = 0 }) => {
        // Once newer code has migrated it, the indexes are that code's to define.
        if (userVersion <= (migrations?.length ?? Infinity)) await build(tx, mayWrite);
      }).catch((error: unknown) => {
        // Mending an index that a migration made can wait for the next open.
        if (searchIndexes.length > 0) throw error;
      }),
    async warnOfSkipped(tx, { userVersion = 0, applied = [] }) {
      if (applied.length >= userVersion) return;
      for (const { plan } of latest) await warnIfSkipped(tx, plan, steps, userVersion);
    },
    adviceOnMove: (at) =>
      knownIndexes.has(steps[at] as object)
        ? " A search index needs no place in the list: leave '' where it was applied, and pass it in searchIndexes."
        : '',
    adviceOnGap,
    adviceOnEnd(applied, userVersion) {
      if (applied?.length !== userVersion) return undefined;
      const beyond = applied.map((_, at) => adviceOnGap(applied, at)).slice(steps.length);
      return beyond.every(Boolean) ? beyond[0] : undefined;
    },
  };
};
