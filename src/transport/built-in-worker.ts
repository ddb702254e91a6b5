// Vite 7's dev server moves a dependency's modules, which would break the URL below. This one is
// left in its place (see `scripts/finish-build.js`), so it may import nothing.

export function createBuiltInWorker(): Worker {
  // Bundlers find the worker by this exact form.
  return new Worker(new URL('../../worker/main.js', import.meta.url), { type: 'module' });
}

/** A bundler that emits the worker also rewrites its URL. */
export function bundlerMissedWorker(): boolean {
  return /["'`]\.\.\/\.\.\/worker\//.test(String(createBuiltInWorker));
}
