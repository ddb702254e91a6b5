import { runWithoutWarnings } from './command.js';
import { startServer } from './server.js';

const VITE = 'node_modules/vite/bin/vite.js';
const ANY_PORT = ['--host', '127.0.0.1', '--port', '0'];

export function viteDev(app: string, ...args: string[]) {
  return startServer(app, [VITE, 'dev', ...ANY_PORT, ...args]);
}

export function buildWithVite(app: string, ...args: string[]) {
  return runWithoutWarnings(app, [VITE, 'build', '--config', 'vite.config.js', ...args]);
}

export async function viteBuild(app: string) {
  await buildWithVite(app);
  return startServer(app, [VITE, 'preview', ...ANY_PORT]);
}
