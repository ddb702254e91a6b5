import { classOf } from '../statement/params.js';

interface Known {
  /** Stands for its content, in the content of what holds it. */
  id: number;
  value: unknown;
}

const CYCLE = Symbol();

/**
 * Makes a function that swaps each part of a value for an equal part of the value that it was given
 * last, wherever in it that was. Arrays, plain objects, dates and bytes are compared by content.
 */
export function createSharer(): <T>(value: T) => T {
  let last = new Map<unknown, Known>();
  let nextId = 0;

  return <T>(root: T): T => {
    const current = new Map<unknown, Known>();
    const ancestors = new Set<object>();

    const intern = (content: unknown, value: unknown): Known => {
      const known = current.get(content) ?? last.get(content) ?? { id: nextId++, value };
      current.set(content, known);
      return known;
    };

    const visit = (value: object): Known => {
      const kind = classOf(value);
      if (kind === 'Date') return intern(`Date ${Number(value)}`, value);
      if (kind === 'Uint8Array') return intern(`Bytes ${(value as Uint8Array).join()}`, value);
      if (kind !== 'Array' && !isPlainObject(value)) return intern(value, value);
      if (ancestors.has(value)) throw CYCLE;
      ancestors.add(value);
      let content = kind;
      let copy: Record<string, unknown> | undefined;
      for (const [key, part] of Object.entries(value)) {
        const known = isPrimitive(part) ? undefined : visit(part);
        const text = known ? `#${known.id}` : `${typeof part} ${String(part)}`;
        content += `,${key.length}:${key}${text.length}:${text}`;
        if (!known || known.value === part) continue;
        copy ??= (Array.isArray(value) ? [...value] : { ...value }) as Record<string, unknown>;
        copy[key] = known.value;
      }
      ancestors.delete(value);
      return intern(content, copy ?? value);
    };

    try {
      return isPrimitive(root) ? root : (visit(root as object).value as T);
    } catch (thrown) {
      if (thrown === CYCLE) return root; // A copy of any part would break the ring.
      throw thrown;
    } finally {
      last = current;
    }
  };
}

function isPrimitive(value: unknown): boolean {
  return Object(value) !== value;
}

export function isPlainObject(value: unknown): boolean {
  return (
    typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype
  );
}
