declare const process: { env: { NODE_ENV?: string } };

/**
 * Code behind this is left out of a production bundle. Only hooks may use it: TanStack Query needs
 * the same of a bundler, and the client does not.
 */
export const IS_DEVELOPMENT = process.env.NODE_ENV !== 'production';
