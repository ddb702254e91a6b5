import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { projectRoot, run } from './command.js';

const TSCONFIG = {
  compilerOptions: {
    target: 'ES2022',
    lib: ['ESNext', 'DOM'],
    module: 'ESNext',
    moduleResolution: 'Bundler',
    jsx: 'react-jsx',
    strict: true,
    noEmit: true,
  },
  include: ['*.tsx'],
};

// That of Vite's React template.
const VITE_CONFIG = `
  import react from '@vitejs/plugin-react';
  export default { plugins: [react()] };
`;

/** The checkout's own versions of these packages: a new release elsewhere cannot fail a test. */
export function lockedVersions(...names: string[]): Record<string, string> {
  const { packages } = JSON.parse(readFileSync(join(projectRoot, 'package-lock.json'), 'utf8'));
  return Object.fromEntries(names.map((name) => [name, packages[`node_modules/${name}`].version]));
}

export const react19 = lockedVersions('react', 'react-dom', '@types/react', '@types/react-dom');

export const react18 = {
  react: '18.3.1',
  'react-dom': '18.3.1',
  '@types/react': '^18.3.0',
  '@types/react-dom': '^18.3.0',
};

/** Next installs these itself where they are missing, at whatever version is newest. */
export const next = { next: '16.5.2', ...lockedVersions('typescript', '@types/node') };

export const vite7 = { vite: '7.3.8', '@vitejs/plugin-react': '5.2.0' };

/** Makes and installs a new application that holds the example, and no configuration for it. */
export async function createExampleApp(folder: string, dependencies: Record<string, string>) {
  const manifest = {
    private: true,
    type: 'module',
    dependencies: {
      '@vitejs/plugin-react': '6.3.1',
      ...lockedVersions('@tanstack/react-query'),
      ...dependencies,
    },
  };
  cpSync(join(import.meta.dirname, '../example'), folder, { recursive: true });
  writeFileSync(join(folder, 'package.json'), JSON.stringify(manifest));
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify(TSCONFIG));
  writeFileSync(join(folder, 'vite.config.js'), VITE_CONFIG);
  await run(folder, ['npm', 'install', '--prefer-offline', '--no-audit', '--no-fund']);
}
