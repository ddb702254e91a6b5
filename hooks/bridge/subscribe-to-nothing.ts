/** For a `useSyncExternalStore` that is only there for React to check its snapshot. */
export const subscribeToNothing = (): (() => void) => () => {};
