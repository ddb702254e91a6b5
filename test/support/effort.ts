/** `npm run test:thorough` sets it. The usual run has to fit in minutes on two cores. */
export const isThorough = Boolean(import.meta.env.VITE_THOROUGH);

/** How often a test repeats itself. */
export function rounds(usually: number, whenThorough: number) {
  return isThorough ? whenThorough : usually;
}
