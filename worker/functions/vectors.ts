import type { Arguments } from '../sqlite/functions.js';

type Distance = (a: Float32Array, b: Float32Array, length: number) => number;

/** By each of them, the nearest is the least. */
export const DISTANCES: Record<string, Distance> = {
  vec_distance_cosine(a, b, length) {
    // Destructured, these would be boxed on every step, at several times the cost.
    let dot = 0;
    let squaresA = 0;
    let squaresB = 0;
    for (let i = 0; i < length; i++) {
      const x = a[i]!;
      const y = b[i]!;
      dot += x * y;
      squaresA += x * x;
      squaresB += y * y;
    }
    // A vector of zeros has no direction. As NULL, it would sort before the nearest.
    if (squaresA === 0 || squaresB === 0) return 1;
    return Math.max(0, 1 - dot / Math.sqrt(squaresA * squaresB));
  },
  vec_distance_l2(a, b, length) {
    let sum = 0;
    for (let i = 0; i < length; i++) {
      const difference = a[i]! - b[i]!;
      sum += difference * difference;
    }
    return Math.sqrt(sum);
  },
  vec_distance_dot(a, b, length) {
    let dot = 0;
    for (let i = 0; i < length; i++) dot += a[i]! * b[i]!;
    return -dot;
  },
};

/** A blob can start at any byte, so it is copied to where floats can be read. */
class Operand {
  floats = new Float32Array();
  #bytes = new Uint8Array();

  /** Returns its number of dimensions. */
  load(args: Arguments, index: number): number {
    const blob = args.blob(index);
    if (!blob || blob.length === 0 || blob.length % 4 !== 0) {
      const found = blob ? `has ${blob.length} bytes` : 'is no blob';
      throw new Error(
        `argument ${index + 1} ${found}. A vector takes 4 bytes for each dimension, so bind a Float32Array.`,
      );
    }
    if (blob.length > this.#bytes.length) {
      this.#bytes = new Uint8Array(blob.length);
      this.floats = new Float32Array(this.#bytes.buffer);
    }
    this.#bytes.set(blob);
    return blob.length / 4;
  }
}

const [first, second] = [new Operand(), new Operand()];

export function measure(distance: Distance, args: Arguments): number | null {
  if (args.isNull(0) || args.isNull(1)) return null;
  const length = first.load(args, 0);
  const other = second.load(args, 1);
  if (length !== other)
    throw new Error(`the vectors differ in length, with ${length} and ${other} dimensions.`);
  const result = distance(first.floats, second.floats, length);
  // Not NULL, which would sort first.
  return Number.isNaN(result) ? Infinity : result;
}
